//! DataThief III's `.dtf`: a record a line, with tabs between its fields.

use super::MOST_PRECISION;
use super::import::{Draft, Source, four_points, three_points};
use crate::axes::{Calibration, Library, log_system};
use crate::geometry::Pixel;
use crate::project::{Data, ErrorBar, Point, Series};
use crate::text;
use crate::trace::{Hint, Marks};

const LARGEST_FILE: usize = 64 << 20;
/// Tracing takes time by the square of their number.
const MOST_HINTS: usize = 500;
/// The start, the end, the colour mark and four references come before any hint.
const MARKS: usize = 7;
/// The further pairs of a plain point differ from the first by the noise of arithmetic only.
const SHORTEST_BAR: f64 = 0.01;

struct Record<'a> {
    line: usize,
    /// What follows its name.
    rest: &'a str,
}

struct File<'a>(&'a str);

pub fn parse(bytes: &[u8]) -> Result<Draft, String> {
    if bytes.len() > LARGEST_FILE {
        return Err(format!("it is larger than the limit of {} MB", LARGEST_FILE >> 20));
    }
    let text = text::decode(bytes).replace("\r\n", "\n");
    let file = File(&text);
    let mut draft = Draft::new(file.text("file").map_or(Source::Unnamed, |path| Source::Named(path.into())));
    let marks: Vec<_> = file.records("point").take(MARKS + MOST_HINTS + 1).collect();
    if marks.len() < MARKS {
        return Err(format!("the file is cut short: it has {} of DataThief's {MARKS} marks", marks.len()));
    }
    let is_trace = file.text("continuous") != Some("0");
    let calibration = Calibration { all_digits: !is_trace, ..calibration(&file, &marks[3..MARKS], &mut draft)? };
    draft.add_calibration(calibration)?;
    let series = if is_trace { curve(&file, &marks, &mut draft)? } else { points(&file, &mut draft)? };
    draft.add_series(series)?;

    let form = &mut draft.project.text_form;
    let precision = file.text("precision").and_then(|digits| digits.parse().ok());
    form.precision = precision.unwrap_or(form.precision).min(MOST_PRECISION);
    for (field, text) in form.fields.iter_mut().zip(file.records("texts").take(1).flat_map(|it| it.rest.split('\t'))) {
        *field = if text == "\\z" { String::new() } else { text.replace(' ', "\\s") };
    }
    Ok(draft)
}

impl<'a> File<'a> {
    fn records(&self, name: &'a str) -> impl Iterator<Item = Record<'a>> {
        let record = move |(index, line): (usize, &'a str)| {
            Some(Record { line: index + 1, rest: line.strip_prefix(name)?.strip_prefix('\t')? })
        };
        self.0.split(['\n', '\r']).enumerate().filter_map(record)
    }

    fn text(&self, name: &'a str) -> Option<&'a str> {
        self.records(name).next().map(|record| record.rest.trim()).filter(|text| !text.is_empty())
    }
}

impl Record<'_> {
    /// One of its pairs of numbers, from 0.
    fn place(&self, pair: usize) -> Result<Pixel, String> {
        let mut numbers = self.rest.split('\t').skip(2 * pair).map(|field| field.trim().parse().ok());
        let place = numbers.next().flatten().zip(numbers.next().flatten()).and_then(|pair| pair.try_into().ok());
        place.ok_or_else(|| format!("line {} holds no position in a picture", self.line))
    }
}

fn calibration(file: &File, marks: &[Record], draft: &mut Draft) -> Result<Calibration, String> {
    let typed = file.records("refs").next().ok_or("the file is cut short: it has no values for the references")?;
    let mut typed = typed.rest.split('\t').map(|value| value.trim().replace("\\z", ""));
    let values: [[String; 2]; 4] = std::array::from_fn(|_| std::array::from_fn(|_| typed.next().unwrap_or_default()));
    let axes = system(file.text("axis").unwrap_or("lin X - lin Y"), draft);
    let is_by_four = file.text("a4mode").is_some_and(|mode| mode != "0");
    let marks = marks.iter().take(if is_by_four { 4 } else { 3 });
    let places = marks.map(|mark| mark.place(0)).collect::<Result<Vec<_>, _>>()?;
    let mut calibration = if is_by_four {
        draft.warn("which of DataThief's four references belong to which axis is a guess: check their values");
        let is_level = |span: Pixel| span.x.abs() > span.y.abs();
        let [xs, ys] = if is_level(places[1] - places[0]) { [[0, 1], [2, 3]] } else { [[2, 3], [0, 1]] };
        let along = |axis: usize, pair: [usize; 2]| pair.map(|index| (places[index], values[index][axis].clone()));
        four_points(&axes, along(0, xs), along(1, ys))
    } else {
        three_points(&axes, places.into_iter().zip(values))
    };
    for (record, own) in [("xtrans", &mut calibration.x_translator), ("ytrans", &mut calibration.y_translator)] {
        let Some(name) = file.text(record).filter(|name| !name.eq_ignore_ascii_case("none")) else { continue };
        let known = Library::built_in().translator(&name.to_lowercase());
        *own = known.map(|known| known.name.clone()).unwrap_or_default();
        let result = if known.is_some() { "the built-in one of that name is used" } else { "values are untranslated" };
        draft.warn(format!("the file does not hold the code of its translator `{name}`, so {result}"));
    }
    Ok(calibration)
}

/// The file names its axes system, but does not define it. An unknown one keeps its name, and so gives no values.
fn system(name: &str, draft: &mut Draft) -> String {
    let lower = name.to_lowercase();
    let words: Vec<_> = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    if let [x @ ("lin" | "log"), "x", y @ ("lin" | "log"), "y"] = words[..] {
        return log_system([x == "log", y == "log"]).into();
    }
    draft.warn(format!("the file does not define its axes system `{name}`, so one must be chosen (:axes, --axes)"));
    name.into()
}

fn curve(file: &File, marks: &[Record], draft: &mut Draft) -> Result<Series, String> {
    if marks.len() > MARKS + MOST_HINTS {
        return Err(format!("it has more than the limit of {MOST_HINTS} hints"));
    }
    let start = marks[0].place(0)?;
    let heading = marks[0].place(1).ok().map(|ahead| ahead - start).filter(|step| step.length() > 0.0);
    let hint = |mark: &Record| Ok(Hint { from: mark.place(0)?, to: mark.place(1)? });
    let marks = Marks {
        start: Some(start),
        direction: heading.map(|step| (-step.y).atan2(step.x).to_degrees().round()),
        end: Some(marks[1].place(0)?),
        color_at: Some(marks[2].place(0)?),
        hints: marks[MARKS..].iter().map(hint).collect::<Result<_, String>>()?,
        ..Marks::default()
    };
    draft.warn("a .dtf holds no curve, so it is traced again from the marks and hints, without DataThief's controls");
    if file.text("mode").is_some_and(|mode| mode != "0") {
        draft.warn("DataThief's choice of points is not carried over, so all are given");
    }
    if file.records("dpoint").next().is_some() {
        draft.warn("the project was saved in trace mode, so its single points are not carried over");
    }
    Ok(Series { marks, ..Series::default() })
}

fn points(file: &File, draft: &mut Draft) -> Result<Series, String> {
    let point = |record: Record| {
        let at = record.place(0)?;
        let ends = [1, 2].map(|pair| record.place(pair).unwrap_or(at));
        let has_bar = ends.iter().any(|end| end.distance(at) > SHORTEST_BAR);
        Ok(Point { y_error: has_bar.then_some(ErrorBar::Asymmetric(ends[0], ends[1])), ..Point::new(at) })
    };
    let points = file.records("dpoint").map(point).collect::<Result<imbl::Vector<_>, String>>()?;
    if points.iter().any(|point| point.y_error.is_some()) {
        draft.warn("how DataThief stores error bars is not documented: check them against the figure");
    }
    Ok(Series { data: Data::Points(points), ..Series::default() })
}
