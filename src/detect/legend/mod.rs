//! The fifth stage: the entries of legends, each a name and a sample of what its series looks like.

use super::layout::{Layout, Role};
use super::scene::{Area, Filling, LineLook, Marker, MarkerLook, Scene};
use super::text::{Phrase, Word};
use crate::extent::{Interval, Rect};
use crate::geometry::Pixel;
use crate::raster::apart;
use crate::sequence::{least, mean, runs, share, sort_by_number};

/// From these odds on, the map shows a sample.
const SAMPLE: f64 = 0.3;
/// How far a sample and its far end may be from the name, in heights of that.
const WIDEST_GAP: f64 = 3.0;
const FARTHEST: f64 = 10.0;
/// A sample stands clear, and so is among the surest markers.
const MOST_MARKERS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Phrase,
    pub sample: Rect,
    /// What the sample shows, to each kind of chart.
    pub marker: Option<MarkerLook>,
    pub line: Option<LineLook>,
    pub filling: Filling,
}

/// In reading order.
pub fn entries(scene: &Scene, words: &[Word], layout: &Layout) -> Vec<Entry> {
    let is_lettered =
        |word: &Word| scene.maps.area_odds(Area::Sample, word.outline.middle) < 0.5 || word.text().len() > 3;
    let is_free = |index: &usize| {
        layout.roles[*index] == Role::Other && words[*index].outline.is_level() && is_lettered(&words[*index])
    };
    let named = |way: f64| -> Vec<(usize, Rect, f64)> {
        (0..words.len())
            .filter(is_free)
            .filter_map(|index| sample_beside(&words[index], way, scene, words).map(|(rect, odds)| (index, rect, odds)))
            .collect()
    };
    // Samples stand before their names, unless more names have one after them.
    let [before, after] = [-1.0, 1.0].map(named);
    let found = if after.len() > before.len() { after } else { before };
    let is_listed = |&(index, sample, _): &(usize, Rect, f64)| {
        let (middle, height) = (sample.middle(), words[index].outline.height);
        let is_in_line = |other: Pixel| {
            (other.x - middle.x).abs() < 0.4 * height && (other.y - middle.y).abs() < 6.0 * height
                || (other.y - middle.y).abs() < 0.3 * height
        };
        found.iter().any(|it| it.0 != index && is_in_line(it.1.middle()))
    };
    // The end of a lying bar with its value beside it looks like an entry.
    let is_of_bar = |sample: Rect| {
        scene.blocks.iter().any(|it| {
            it.rect.contains(sample.middle())
                && it.rect.x.length() > sample.x.length() + 8.0
                && it.rect.y.length() < sample.y.length() + 12.0
        })
    };
    let look = |sample: Rect| marker_within(sample, scene).map(|it| it.look);
    let is_like = |one: Rect, other: Rect| look(one).zip(look(other)).is_some_and(|(a, b)| a.difference(&b) < 0.4);
    // Markers of one kind with a word beside each are labelled points, and those of different kinds in a row a legend.
    let twins = |own: &(usize, Rect, f64)| found.iter().filter(|it| it.0 != own.0 && is_like(it.1, own.1)).count();
    let is_entry = |it: &&(usize, Rect, f64)| {
        let is_short = it.1.x.length() < 1.6 * it.1.y.length() + 3.0;
        let is_varied = look(it.1).is_some() && twins(it) == 0 && is_listed(it) && found.len() > 2;
        let is_point = is_short && found.len() > 2 && twins(it) + 1 == found.len() && share(&found, is_listed) < 0.9;
        let odds = words[it.0].roles.legend + it.2 + 0.4 * f64::from(is_varied);
        !is_of_bar(it.1) && !is_point && odds > if is_listed(it) { 0.6 } else { 1.1 }
    };
    let mut parts: Vec<(Vec<usize>, Rect)> =
        found.iter().filter(is_entry).map(|&(index, sample, _)| (vec![index], sample)).collect();
    let mut others: Vec<usize> =
        (0..words.len()).filter(is_free).filter(|index| parts.iter().all(|(own, _)| own[0] != *index)).collect();
    sort_by_number(&mut others, |&index| words[index].outline.middle.y + 0.01 * words[index].outline.middle.x);
    for index in others {
        let (word, bounds) = (&words[index], words[index].bounds());
        let goes_on = |&part: &usize| {
            let (last, height) = (words[part].bounds(), words[part].outline.height.max(word.outline.height));
            let is_after = (0.0..1.2 * height).contains(&(bounds.x.from - last.x.to + 2.0))
                && bounds.y.overlap(last.y) > 0.4 * height;
            let is_below = (0.4 * height..1.9 * height).contains(&(bounds.y.middle() - last.y.middle()))
                && bounds.x.overlap(last.x) > 0.0;
            is_after
                || is_below
                    && (word.roles.legend > 0.35 || (bounds.x.from - last.x.from).abs() < 0.3 * height)
                    && bounds.x.from > last.x.from - 0.6 * height
        };
        parts.iter_mut().find(|(own, _)| own.iter().any(goes_on)).into_iter().for_each(|(own, _)| own.push(index));
    }
    let entry = |(own, sample): (Vec<usize>, Rect)| {
        Some(Entry::new(Phrase::of(own.into_iter().map(|index| &words[index]).collect())?, sample, scene))
    };
    let mut entries: Vec<Entry> = parts.into_iter().filter_map(entry).collect();
    sort_by_number(&mut entries, |entry| entry.sample.y.middle() + 0.08 * entry.sample.x.from);
    entries
}

/// The ink of the sample on one side of a word, and the odds that it is one.
fn sample_beside(word: &Word, way: f64, scene: &Scene, words: &[Word]) -> Option<(Rect, f64)> {
    let (bounds, height) = (word.bounds(), word.outline.height);
    let place = |step: usize, down: f64| {
        Pixel::new(bounds.x.at(f64::from(way > 0.0)) + way * (step as f64 + 1.5), bounds.y.middle() + down * height)
    };
    let is_text =
        |at: Pixel| words.iter().any(|it| it.text().len() > 1 && it.sureness > 0.7 && it.outline.contains(at));
    let free = (0..(FARTHEST * height) as usize).take_while(|&step| !is_text(place(step, 0.0))).count();
    let odds = |step: usize| {
        [-0.25, 0.0, 0.25]
            .into_iter()
            .map(|down| scene.maps.area_odds(Area::Sample, place(step, down)))
            .fold(0.0, f64::max)
    };
    let seen = runs(free, |step| odds(step) > SAMPLE)
        .into_iter()
        .find(|run| run.len() > 2)
        .filter(|run| (run.start as f64) < WIDEST_GAP * height);
    let (steps, odds) = match seen {
        Some(run) => (run.start.saturating_sub(3)..(run.end + 3).min(free), run.map(odds).fold(0.0, f64::max)),
        None if word.roles.legend > 0.6 && way < 0.0 => (0..free.min((3.5 * height) as usize), 0.0),
        None => {
            let is_beside = |it: &&Marker| {
                let gap = (it.at.x - place(0, 0.0).x) * way - it.look.size / 2.0;
                it.sureness > SAMPLE
                    && (it.at.y - bounds.y.middle()).abs() < 0.25 * height + 0.5
                    && (-3.0..2.0 * height).contains(&gap)
            };
            let marker = scene.markers.iter().take(MOST_MARKERS).find(is_beside)?;
            return Some((Rect::around(marker.at, marker.look.size / 2.0), SAMPLE));
        }
    };
    let window = Rect {
        x: Interval::between(place(steps.start, 0.0).x, place(steps.end, 0.0).x),
        y: bounds.y.grown(0.3 * height),
    };
    Some((ink_within(window, scene)?, odds))
}

/// The box around the ink in the middle of a window, without a frame or a neighbour that reaches into it.
fn ink_within(window: Rect, scene: &Scene) -> Option<Rect> {
    let ground = scene.sheet.ground(window.middle(), 0.6 * window.longer_side() + 3.0);
    let is_inked = |x: f64, y: f64| apart(scene.sheet.color(Pixel::new(x, y)), ground) > 42.0;
    let (columns, rows): (Vec<f64>, Vec<f64>) = (window.x.steps().collect(), window.y.steps().collect());
    let is_frame = |x: f64| {
        window.y.grown(window.y.length() * 0.4).steps().all(|y| is_inked(x, y))
            && (x - window.x.middle()).abs() > 0.38 * window.x.length()
    };
    let columns: Vec<f64> = columns.into_iter().filter(|&x| !is_frame(x)).collect();
    let bands = runs(rows.len(), |row| columns.iter().any(|&x| is_inked(x, rows[row])));
    let band =
        least(bands, |band| Interval::between(rows[band.start], rows[band.end - 1]).distance(window.y.middle()))?;
    let x = Interval::of(columns.into_iter().filter(|&x| rows[band.clone()].iter().any(|&y| is_inked(x, y))))?;
    Some(Rect { x, y: Interval::between(rows[band.start], rows[band.end - 1]) }.grown(0.5))
}

fn marker_within(sample: Rect, scene: &Scene) -> Option<Marker> {
    let within =
        scene.markers.iter().take(MOST_MARKERS).filter(|it| sample.grown(1.0).contains(it.at) && it.sureness > 0.2);
    least(within, |it| it.at.distance(sample.middle()) / sample.x.length() - it.sureness).copied()
}

impl Entry {
    fn new(name: Phrase, sample: Rect, scene: &Scene) -> Self {
        let (middle, (width, height)) = (sample.middle(), (sample.x.length(), sample.y.length()));
        let is_long = width > 1.6 * height + 3.0;
        let marker =
            marker_within(sample, scene).or_else(|| (!is_long).then(|| scene.marker_at(middle, sample.longer_side())));
        let inked = |y: f64| {
            mean(sample.x.steps().map(|x| apart(scene.sheet.color(Pixel::new(x, y)), scene.sheet.paper).into()))
                .unwrap_or(0.0)
        };
        let level = least(sample.y.steps(), |&y| 0.5 * (y - middle.y).abs() - inked(y)).unwrap_or(middle.y);
        let path: Vec<Pixel> = sample.x.grown(-1.0).steps().map(|x| Pixel::new(x, level)).collect();
        let is_free = |at: Pixel| {
            marker.is_none_or(|Marker { at: middle, look, .. }| middle.distance(at) > 0.6 * look.size + 1.0)
        };
        let line = LineLook::along(&scene.sheet, &path, is_free).filter(|_| is_long);
        Self { name, sample, marker: marker.map(|it| it.look), line, filling: Filling::of(sample, &scene.sheet) }
    }
}
