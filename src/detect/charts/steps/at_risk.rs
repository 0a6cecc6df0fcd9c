//! The table of numbers at risk below survival curves.

use crate::detect::charts::Plot;
use crate::detect::scene::{Lettering, Outline};
use crate::detect::text::{self, Phrase, Word};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::number;
use crate::raster::{Rgb, apart, by_lightness};
use crate::sequence::{least, median, sort_by_number};

/// How far below its plot a table may reach, as a share of that's height.
const DEEPEST: f64 = 1.0;
const FEWEST_COLUMNS: usize = 3;

#[derive(Clone, Debug)]
pub struct Count {
    pub at: Pixel,
    pub time: f64,
    pub count: u32,
    pub sureness: f64,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub name: Option<Phrase>,
    /// Of its name, its numbers, or a sample that stands before them.
    pub color: Rgb,
    pub counts: Vec<Count>,
    /// Where something is written in a column that is no number.
    pub unread: Option<Pixel>,
}

fn whole_number(text: &str) -> Option<u32> {
    let digit = |sign: char| match sign {
        'O' | 'o' => '0',
        'l' | 'I' | '|' => '1',
        sign => sign,
    };
    text.chars().filter(|&sign| sign != ',').map(digit).collect::<String>().parse().ok()
}

/// The whole numbers in a word, which may hold a name and several columns. What is in brackets is of another kind.
fn counts(word: &Word) -> Vec<Count> {
    let of_spelling = |text: &str| {
        let (length, mut start, mut counts) = (text.chars().count() as f64, 0.0, Vec::new());
        for part in text.split(' ') {
            let (own, bare) = (part.chars().count() as f64, part.split('(').next().unwrap_or_default());
            // A number with one in brackets after it is centred with that.
            let share = if text.matches('(').count() == 1 && whole_number(bare).is_some() && start == 0.0 {
                0.5
            } else {
                (start + own / 2.0) / length
            };
            let at = word.outline.at(share);
            counts.extend(whole_number(bare).map(|count| Count { at, time: 0.0, count, sureness: word.sureness }));
            start += own + 1.0;
        }
        counts
    };
    let tried = word.spellings.iter().take(if word.text().len() < 4 { 4 } else { 1 });
    tried.map(|it| of_spelling(&it.text)).find(|counts| !counts.is_empty()).unwrap_or_default()
}

/// From the top. Rows that rise, as those of events and the labels of the axis do, are left out.
pub fn rows(plot: &Plot) -> Vec<Row> {
    let (frame, side) = (plot.panel.plot, plot.panel.side(Axis::X));
    let Some(numbers) = &plot.scales.along(Axis::X).numbers else { return Vec::new() };
    let x =
        Interval::between(numbers.position_of(0.0).max(frame.x.from) - 2.0 * side.size, frame.x.to + 2.0 * side.size);
    let room = Rect { x, y: Interval::between(frame.y.at(0.7), frame.y.at(1.0 + DEEPEST)) };
    let is_label =
        |word: &Word| plot.panel.sides.iter().flat_map(|it| &it.labels).any(|it| it.phrase.bounds == word.bounds());
    let words: Vec<&Word> =
        plot.words.iter().filter(|it| room.y.contains(it.outline.middle.y) && !is_label(it)).collect();
    let mut all: Vec<Count> = words.iter().flat_map(|word| counts(word)).filter(|it| room.contains(it.at)).collect();
    sort_by_number(&mut all, |it| it.at.y);
    let mut lines: Vec<Vec<Count>> =
        all.chunk_by(|a, b| b.at.y - a.at.y < 0.4 * side.size).map(<[_]>::to_vec).collect();
    lines.iter_mut().for_each(|line| sort_by_number(line, |it| it.at.x));
    lines.retain(|line| {
        let falls = line.windows(2).filter(|pair| pair[1].count <= pair[0].count).count();
        line.len() >= FEWEST_COLUMNS && line[0].count > line[line.len() - 1].count && 3 * falls >= 2 * (line.len() - 1)
    });
    let columns = columns(plot, &lines);
    let row = |line: &Vec<Count>| {
        let y = median(line.iter().map(|it| it.at.y))?;
        let (mut counts, mut unread) = (Vec::new(), None);
        let reach = 0.4 * columns.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(8.0 * side.size, f64::min);
        for &(x, time) in &columns {
            let cell =
                Rect { x: Interval::around(x, reach.min(1.8 * side.size)), y: Interval::around(y, 0.7 * side.size) };
            let seen = least(line.iter().filter(|it| (it.at.x - x).abs() < reach), |it| (it.at.x - x).abs()).cloned();
            match seen.map(Some).or_else(|| written_in(cell, plot).map(|word| self::counts(&word).pop())) {
                Some(Some(count)) => counts.push(Count { time, ..count }),
                Some(None) => unread = Some(cell.middle()),
                None => {}
            }
        }
        let first = counts.first()?.at.x;
        let is_before = |word: &&&Word| {
            (word.outline.middle.y - y).abs() < 0.6 * side.size
                && (frame.x.at(-0.5)..first - side.size).contains(&word.bounds().x.from)
        };
        let name = Phrase::of(
            words
                .iter()
                .filter(is_before)
                .copied()
                .filter(|it| it.outline.is_level() && !it.bounds().x.contains(first) || it.text().contains(' '))
                .collect(),
        );
        let name = name
            .map(|name| Phrase { text: name.text.trim_end_matches(&format!(" {}", counts[0].count)).into(), ..name });
        let start = Rect {
            x: Interval::between(name.as_ref().map_or(first - 6.0 * side.size, |it| it.bounds.x.from), first),
            y: Interval::around(y, 0.4 * side.size),
        };
        let colors = start.spread(80).map(|at| plot.scene.sheet.color(at));
        let color =
            least(colors, |&it| -f64::from(crate::raster::chroma(it) + 0.1 * apart(it, plot.scene.sheet.paper)))?;
        Some(Row { name, color, counts, unread })
    };
    lines.iter().filter_map(row).collect()
}

/// The position and the time of each.
fn columns(plot: &Plot, lines: &[Vec<Count>]) -> Vec<(f64, f64)> {
    let side = plot.panel.side(Axis::X);
    let Some(numbers) = &plot.scales.along(Axis::X).numbers else { return Vec::new() };
    let mut places: Vec<f64> = lines.iter().flatten().map(|it| it.at.x).collect();
    sort_by_number(&mut places, |&x| x);
    let places: Vec<f64> =
        places.chunk_by(|a, b| b - a < 1.2 * side.size).filter_map(|it| median(it.iter().copied())).collect();
    let (pixel, pitch) = ((numbers.value_at(1.0) - numbers.value_at(0.0)).abs(), side.pitch().unwrap_or(f64::MAX));
    let labelled = side.labels.iter().map(|label| label.tick.unwrap_or(label.position));
    // A column stands at a label, or evenly between two, and its time is a round one.
    let between = |parts: f64| {
        let ([(_, first), (_, last)], length) = (numbers.ends, (numbers.ends[1].0 - numbers.ends[0].0).abs());
        let step = (last - first) / (length / pitch).round().max(1.0) / parts;
        move |x: f64| number::rounded(first + step * ((numbers.value_at(x) - first) / step).round(), pixel / 100.0)
    };
    let fits = |time: &dyn Fn(f64) -> f64| {
        places.iter().all(|&x| (numbers.position_of(time(x)) - x).abs() < 1.3 * side.size)
            && places.windows(2).all(|it| time(it[0]) < time(it[1]))
    };
    let Some(time) = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(between).into_iter().find(|time| fits(time)) else {
        return places.iter().map(|&x| (x, number::rounded(numbers.value_at(x), 10.0 * pixel))).collect();
    };
    // A column of lone noughts may not have been seen at all.
    let unseen =
        labelled.filter(|&x| places.iter().all(|&seen| time(seen) != time(x)) && !places.is_empty() && time(x) >= 0.0);
    let mut columns: Vec<(f64, f64)> = places.iter().copied().chain(unseen).map(|x| (x, time(x))).collect();
    sort_by_number(&mut columns, |it| it.0);
    columns
}

/// What the ink in a cell of the table says, if there is any.
fn written_in(cell: Rect, plot: &Plot) -> Option<Word> {
    let sheet = &plot.scene.sheet;
    let ground = by_lightness(cell.spread(8).map(|at| sheet.color(at)).collect(), 0.6);
    let ink = Rect::of(cell.spread(80).filter(|&at| apart(sheet.color(at), ground) > 110.0))?.grown(0.5);
    let (height, way) = (ink.y.length(), Pixel::new(1.0, 0.0));
    let outline = Outline { middle: ink.middle(), way, length: ink.x.length() + 0.3 * height, height };
    let is_sign = height > 0.3 * cell.y.length() && !(ink.x.length() < 2.5 && height > cell.y.length() - 1.0);
    text::read(&Lettering { outline, roles: Default::default(), text: None }, sheet, &|_| false)
        .pop()
        .filter(|_| is_sign)
}
