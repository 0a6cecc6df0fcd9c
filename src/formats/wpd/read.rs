//! From the JSON to a project, checked against the values that the file holds.

use serde_json::Value as Json;

use super::axes::{has_fractions, miss, pixels, readings};
use super::schema::{Axes, Dataset, Datum, ERROR_KEYS, File};
use crate::axes::{Axis, AxisReference, Calibration, Mapping};
use crate::formats::import::{Draft, MOST_SERIES, Source, listed};
use crate::project::{Data, Errors, Point, Series};
use crate::text;

const LARGEST_JSON: usize = 64 << 20;
/// So many points of each dataset are compared with their stored values, which may be this many pixels away.
const CHECKED_POINTS: usize = 20;
pub const SLACK: f64 = 0.01;
/// The translator goes through all labels for each bar.
const MOST_LABELS: usize = 500;

pub fn parse(bytes: &[u8]) -> Result<Draft, String> {
    parse_on(bytes, |_| Source::Unnamed)
}

/// `picture` gives the project's picture of that number. Of several, the first with any points is taken.
pub fn parse_on(bytes: &[u8], picture: impl FnOnce((usize, u32)) -> Source) -> Result<Draft, String> {
    if bytes.len() > LARGEST_JSON {
        return Err(format!("its JSON is larger than the limit of {} MB", LARGEST_JSON >> 20));
    }
    let file = serde_json::from_str::<File>(&text::decode(bytes));
    let file = file.map_err(|error| format!("the file is damaged or cut short ({error})"))?.modernized();
    if file.dataset_coll.len() > MOST_SERIES {
        return Err(format!("it has more than the limit of {MOST_SERIES} series"));
    }
    let sheet = |dataset: &Dataset| (dataset.file.unwrap_or(0), dataset.page.unwrap_or(1));
    let filled = || file.dataset_coll.iter().filter(|dataset| !dataset.data.is_empty());
    let shown = filled().next().map_or((0, 1), sheet);
    let mut draft = Draft::new(picture((shown.0, shown.1 as u32)));
    if file.version.first().is_some_and(|&major| major > 4) {
        draft.warn("the project is newer than version 4 of the format, so parts of it may be passed over");
    }
    for axes in &file.axes_coll {
        let datasets: Vec<_> = filled().filter(|dataset| dataset.axes_name == axes.name).collect();
        let calibration = calibration(axes, &datasets, &mut draft);
        draft.add_calibration(Calibration { name: axes.name.clone(), ..calibration })?;
    }
    for dataset in &file.dataset_coll {
        let series = series(dataset, &file.axes_coll, &mut draft)?;
        draft.add_series(series)?;
    }

    let names = |test: &dyn Fn(&Dataset) -> bool| filled().filter(|it| test(it)).map(|it| &it.name).collect::<Vec<_>>();
    let has_mask =
        |dataset: &Dataset| dataset.auto_detection_data.iter().flat_map(|it| &it.mask).any(|it| !it.is_empty());
    let measured = file.measurement_coll.iter().filter(|it| !it.data.is_empty()).map(|it| &it.kind).collect();
    for (names, before, after) in [
        (names(&|dataset| sheet(dataset) != shown), "the points of", "were placed on another picture or page"),
        (names(&|it| it.group_names.iter().any(|it| !it.is_empty())), "the point groups of", "are not carried over"),
        (names(&has_mask), "the masks for finding", "are not carried over"),
        (measured, "the measurements", "are not carried over"),
    ] {
        if !names.is_empty() {
            draft.warn(format!("{before} {} {after}", listed(&names)));
        }
    }
    Ok(draft)
}

/// The reading of the axes that agrees best with the values stored in their datasets.
fn calibration(axes: &Axes, datasets: &[&Dataset], draft: &mut Draft) -> Calibration {
    let name = if axes.name.is_empty() { "the axes".into() } else { format!("the axes `{:.60}`", axes.name) };
    let readings = readings(axes, draft).unwrap_or_else(|cause| {
        draft.warn(format!("{name} are not carried over, since {cause}: their values are pixels"));
        Vec::new()
    });
    let checked = || datasets.iter().flat_map(|it| it.data.iter().step_by(it.data.len().div_ceil(CHECKED_POINTS)));
    let stored =
        |datum: &Datum| Some((datum.at().ok()?, datum.value.iter().flatten().copied().collect::<Option<Vec<_>>>()?));
    let worst_miss = |reading: &Calibration| {
        // Axes that give no values at all say why when they are used.
        let Ok(mapping) = draft.mapping(reading) else { return 0.0 };
        checked().filter_map(stored).map(|(at, theirs)| miss(axes, reading, &mapping, at, &theirs)).fold(0.0, f64::max)
    };
    let judged = readings.into_iter().map(|reading| (worst_miss(&reading).max(SLACK), reading));
    let Some((worst, best)) = judged.min_by(|a, b| a.0.total_cmp(&b.0)) else { return pixels() };
    if has_fractions(axes) {
        draft.warn(format!(
            "{name} have fractions for references, which WebPlotDigitizer took for dates: they count as numbers here"
        ));
    } else if worst > SLACK {
        draft.warn(format!("{name} give values up to {:.2} px from those stored in the file", worst.min(1e6)));
    }
    if axes.kind == "TernaryAxes" && !datasets.is_empty() {
        draft.warn(format!("{name} give the shares a and b, and c is the rest"));
    }
    best
}

fn series(dataset: &Dataset, all_axes: &[Axes], draft: &mut Draft) -> Result<Series, String> {
    let mut series = Series { name: dataset.name.clone(), ..Series::default() };
    let found = all_axes.iter().position(|axes| axes.name == dataset.axes_name);
    series.calibration = match found {
        Some(index) => index,
        None if dataset.data.is_empty() => 0,
        None => {
            series.warnings.push("it has no axes, so its values are pixels".into());
            let calibration = Calibration { name: "pixels".into(), ..pixels() };
            let known = draft.project.calibrations.iter().position(|known| *known == calibration);
            known.map_or_else(|| draft.add_calibration(calibration), Ok)?
        }
    };
    let mut points = dataset.data.iter().map(|datum| datum.at().map(Point::new)).collect::<Result<Vec<_>, _>>()?;
    let mut lost: Vec<_> = dataset.keys().iter().filter(|_| !points.is_empty()).collect();
    if let Some(index) = found.filter(|_| !lost.is_empty()) {
        let calibration = draft.project.calibrations[index].clone();
        let mapping = draft.mapping(&calibration).ok();
        if let Some(with_bars) = mapping.as_ref().and_then(|mapping| with_errors(dataset, &points, mapping)) {
            points = with_bars;
            lost.retain(|key| !ERROR_KEYS.contains(&key.as_str()));
        }
        if all_axes[index].kind == "BarAxes" {
            lost.retain(|key| !key.eq_ignore_ascii_case("label"));
            let labels = labels(dataset);
            match mapping.and_then(|mapping| labelled(&calibration, &mapping, &points, &labels)) {
                Some(own) => {
                    series.calibration = draft.add_calibration(Calibration { name: series.name.clone(), ..own })?
                }
                None if labels.is_empty() => {}
                None => {
                    series.warnings.push(format!("the bars' labels are not carried over: {}", listed(&labels)).into())
                }
            }
        }
    }
    if lost.iter().any(|key| *key == "overrides") {
        series.warnings.push("values that were typed over those of its points are not carried over".into());
        lost.retain(|key| *key != "overrides");
    }
    if !lost.is_empty() {
        series.warnings.push(format!("the notes {} on its points are not carried over", listed(&lost)).into());
    }
    Ok(Series { data: Data::Points(points.into()), ..series })
}

/// With the error bars that an export of unplot has noted on them.
fn with_errors(dataset: &Dataset, points: &[Point], mapping: &Mapping) -> Option<Vec<Point>> {
    let with_bars = |(point, datum): (&Point, &Datum)| {
        let [e1, e2, xe1, xe2] = ERROR_KEYS.map(|key| dataset.note(datum, key).and_then(Json::as_f64));
        [(Axis::Y, e1, e2), (Axis::X, xe1, xe2)].into_iter().try_fold(point.clone(), |point, (axis, up, down)| {
            let errors = up.map(|up| down.map_or(Errors::Symmetric(up), |down| Errors::Asymmetric([up, down])));
            point.with_errors(axis, errors, mapping).ok()
        })
    };
    points.iter().zip(&dataset.data).map(with_bars).collect()
}

/// None if all are the `Bar0`, `Bar1` and so on that the program gives by itself.
fn labels(dataset: &Dataset) -> Vec<&str> {
    let label = |datum| dataset.note(datum, "label").and_then(Json::as_str).unwrap_or_default();
    let labels: Vec<_> = dataset.data.iter().map(label).collect();
    let is_automatic = |label: &&str| label.strip_prefix("Bar").is_some_and(|rank| rank.parse::<usize>().is_ok());
    if labels.iter().all(|label| label.is_empty() || is_automatic(label)) { Vec::new() } else { labels }
}

/// The calibration with an X axis that gives each bar its label, if the bars are evenly spaced.
fn labelled(calibration: &Calibration, mapping: &Mapping, bars: &[Point], labels: &[&str]) -> Option<Calibration> {
    let placed = bars.iter().zip(labels).map(|(bar, label)| Some((mapping.value(bar.at).ok()?.x, *label)));
    let mut placed: Vec<_> = placed.collect::<Option<_>>()?;
    placed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first, steps) = (placed.first()?.0, (placed.len() - 1).max(1) as f64);
    let pitch = if placed.len() > 1 { (placed.last()?.0 - first) / steps } else { 100.0 };
    let fits = |(rank, (x, label)): (usize, &(f64, &str))| {
        ((x - first) / pitch - rank as f64).abs() < 0.45 && !label.is_empty() && !label.contains(',')
    };
    if placed.len() > MOST_LABELS || !placed.iter().enumerate().all(fits) {
        return None;
    }
    let y = mapping.value(calibration.x_refs[0].at?).ok()?.y;
    let reference = |rank: f64| {
        let at = mapping.pixel(crate::axes::Value { x: first + rank * pitch, y }).ok()?;
        Some(AxisReference { at: Some(at), value: (rank + 1.0).to_string() })
    };
    let names: Vec<_> = placed.iter().map(|(_, label)| *label).collect();
    let (x_refs, x_translator) = ([reference(0.0)?, reference(steps)?].into(), format!("names:{}", names.join(",")));
    Some(Calibration { x_refs, x_translator, ..calibration.clone() })
}
