//! What was read unasked, shown until it is taken or the work begins by hand. It takes no key.

use super::warnings;
use crate::axes::{AxisReference, Calibration, Mode};
use crate::detect::reading::Reading;
use crate::project::{Data, Place, Project, Series};
use crate::text::printable;
use crate::trace::Marks;
use crate::tui::app::App;
use crate::tui::marks::Mark;
use crate::tui::view::{Pin, Scene, Stroke};
use crate::tui::workbench::series;

/// The project as it would be, and how many warnings come with it.
#[derive(Default)]
struct Offer(Option<(Project, usize)>);

pub fn make(app: &mut App, reading: Reading) {
    let (mut project, is_chart) = (app.project().clone(), !reading.axes.is_empty() || !reading.series.is_empty());
    if is_chart && project.take(reading, &Place::Whole(0).into()).is_ok() {
        let count = project.kept_warnings().len();
        app.state_mut::<Offer>().0 = Some((project, count));
    }
}

pub fn withdraw(app: &mut App) {
    app.state_mut::<Offer>().0 = None;
}

/// Whether anything has been put on the picture.
pub fn has_work(project: &Project) -> bool {
    let is_begun = |calibration: &Calibration| {
        calibration.refs.iter().any(|reference| reference.at.is_some())
            || references(calibration).any(|(_, reference)| reference.at.is_some())
    };
    project.calibrations.iter().any(is_begun)
        || project.series.iter().any(|series| series.has_data() || series.marks != Marks::default())
}

/// Those of a calibration by four.
pub fn references(calibration: &Calibration) -> impl Iterator<Item = (Mark, &AxisReference)> {
    Mark::of_axes(calibration).zip(calibration.x_refs.iter().chain(&calibration.y_refs))
}

fn shown(app: &App) -> Option<&(Project, usize)> {
    let is_open = app.calibration().mode == Mode::FourPoints && !has_work(app.project());
    app.state::<Offer>()?.0.as_ref().filter(|_| is_open)
}

/// Such as `X 0 to 10, Y 1 to 1000, logy axes, 2 series`.
pub fn summary(project: &Project) -> String {
    if let Some(pie) = project.series.iter().find(|series| !series.needs_calibration()) {
        return format!("a pie of {}", crate::text::counted(pie.places().len(), "sector"));
    }
    let calibration = project.calibration_of(&project.series[0]);
    let range = |all: &[AxisReference]| match (all[0].value.as_str(), all[all.len() - 1].value.as_str()) {
        ("", _) | (_, "") => "unread".to_owned(),
        (first, last) => format!("{first} to {last}"),
    };
    let others = match project.calibrations.len() - 1 {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    let count = project.series.iter().filter(|series| Series::has_data(series)).count();
    let (x, y, kind) = (range(&calibration.x_refs), range(&calibration.y_refs), &calibration.axes);
    printable(&format!("X {x}, Y {y}, {kind} axes{others}, {count} series"))
}

pub fn notice(app: &App) -> Option<String> {
    let (project, count) = shown(app)?;
    let doubts = if *count == 0 { String::new() } else { format!(", {}", warnings::counted(*count)) };
    Some(format!("Read {}{doubts}", summary(project)))
}

pub fn next_step(app: &App) -> Option<String> {
    shown(app)?;
    let [auto, jump, mark] = ["auto", "jump", "x-ref"].map(|line| app.key(line));
    Some(format!("`{auto}` takes what was read, or go to a tick of the X axis (`{jump}`) and press `{mark}`"))
}

pub fn decorate(app: &App, scene: &mut Scene) {
    let (Some((project, _)), preferences) = (shown(app), &app.preferences) else { return };
    for series in &project.series {
        let color = series::color(app, series);
        match &series.data {
            Data::Traced(traced) => scene.strokes.push(Stroke::new(traced.path.clone(), color, '*')),
            Data::Points(points) => scene.dots.extend(points.iter().map(|point| (point.at, color))),
            Data::Empty => {}
        }
    }
    let all: Vec<_> = project.calibrations.iter().flat_map(references).collect();
    for &(mark, reference) in &all {
        // The two axes often start in one corner.
        let is_here = |other: &AxisReference| other.at.zip(reference.at).is_some_and(|(a, b)| a.distance(b) < 4.0);
        let told = |(mark, other): &(Mark, &AxisReference)| {
            format!("{}={}", mark.label(), if other.value.is_empty() { "?" } else { &other.value })
        };
        let mut here = all.iter().filter(|(_, other)| is_here(other)).take(2).peekable();
        let is_first = here.peek().is_some_and(|(_, first)| std::ptr::eq(*first, reference));
        let (text, color) = (here.map(told).collect::<Vec<_>>().join(" "), mark.color(preferences));
        scene.dots.extend(reference.at.map(|at| (at, color)));
        // Only the text gives way to an overlay's own labels, so no pixels are sent again.
        let place = reference.at.filter(|_| is_first && app.overlays.is_empty());
        scene.pins.extend(place.map(|at| Pin { has_ring: false, ..Pin::new(at, text, color) }));
    }
}
