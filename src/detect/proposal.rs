//! Everything that a figure says by itself.

use super::figure::Figure;
use super::frame::{AxisReading, Panel};
use super::series::{Contents, Found, Shape};
use super::shapes::Scope;
use crate::axes::{AxisReference, Calibration, Mode};
use crate::doubt::{Doubt, Kind, Subject};
use crate::geometry::{Axis, Pixel, Region};
use crate::number;
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Proposal {
    /// One for each plot in reading order, and one more for each second Y axis. An axis that could not be read has
    /// its references on two ticks, and no values. Empty if the picture shows no plot.
    pub calibrations: Vec<Calibration>,
    /// Each with the index of its calibration.
    pub series: Vec<(usize, Found)>,
    /// For each calibration, the number of its panel and its frame.
    pub plots: Vec<(usize, Option<Region>)>,
    /// About the axes, and about the series as a whole. A trace holds its own doubts.
    pub doubts: Vec<Doubt>,
}

/// Reads the axes and the series of a figure.
pub fn propose(picture: &Picture, progress: &Progress) -> Result<Proposal, Stopped> {
    let figure = Figure::of(picture, progress)?;
    let (panels, mut proposal) = (&figure.panels, Proposal::default());
    proposal.doubts.extend(figure.unread().map(Doubt::plain));
    proposal.doubts.extend(panels.is_empty().then(|| Kind::NoAxes.about(Subject::Figure)));
    proposal
        .doubts
        .extend((panels.len() > 1).then(|| Kind::SeveralPanels { count: panels.len() }.about(Subject::Figure)));
    for (number, panel) in (1..).zip(panels) {
        let (contents, index) = (figure.contents(Some(panel), progress)?, proposal.calibrations.len());
        let [x, y] = [(Axis::X, &panel.x, Shape::UprightBars), (Axis::Y, &panel.y, Shape::SidewaysBars)].map(|it| {
            let (axis, counted) = (it.0, numbered(it.1, &contents.series, it.2));
            let note = |[_, last]: [f64; 2]| Kind::NumberedCategories { axis, count: last as usize };
            let note = counted.as_ref().and_then(|counted| counted.values).map(note);
            let reading = counted.unwrap_or_else(|| it.1.clone());
            proposal
                .doubts
                .extend(doubts(&reading, index, axis).chain(note.map(|it| it.about(Subject::Axis(index, axis)))));
            reading
        });
        let mut warnings = contents.warnings;
        proposal.calibrations.push(calibration(index, &x, &y));
        if let Some(second) = &panel.second_y {
            proposal.calibrations.push(calibration(index + 1, &x, second));
            warnings.push(format!("there is a second Y axis at {}, and no series was put on it", second.ticks[0]));
            proposal.doubts.extend(doubts(second, index + 1, Axis::Y));
        }
        proposal.plots.resize(proposal.calibrations.len(), (number, Some(frame(&figure, panel))));
        proposal.series.extend(contents.series.into_iter().map(|found| (index, found)));
        proposal
            .doubts
            .extend(warnings.into_iter().map(|text| Kind::Plain { text }.about(Subject::Calibration(index))));
    }
    progress.reach(1.0)?;
    Ok(proposal)
}

/// Reads only the series, of the plot that a calibration's references are on.
pub fn propose_series(picture: &Picture, calibration: Calibration, progress: &Progress) -> Result<Proposal, Stopped> {
    let figure = Figure::of(picture, progress)?;
    let Calibration { refs, x_refs, y_refs, .. } = &calibration;
    let places =
        refs.iter().map(|reference| reference.at).chain(x_refs.iter().chain(y_refs).map(|reference| reference.at));
    let places: Vec<Pixel> = places.flatten().map(|at| figure.view.to_raster(at)).collect();
    let nearest = nearest(&figure, &places);
    let Contents { series, mut warnings } = figure.contents(nearest, progress)?;
    if nearest.is_none() {
        warnings
            .push("no frame was found at the references, so any line in the picture may be taken for a series".into());
    }
    let number = nearest.and_then(|nearest| figure.panels.iter().position(|panel| std::ptr::eq(panel, nearest)));
    Ok(Proposal {
        calibrations: vec![calibration],
        series: series.into_iter().map(|found| (0, found)).collect(),
        plots: vec![(number.map_or(1, |index| index + 1), nearest.map(|panel| frame(&figure, panel)))],
        doubts: warnings.into_iter().map(|text| Kind::Plain { text }.about(Subject::Calibration(0))).collect(),
    })
}

fn frame(figure: &Figure, panel: &Panel) -> Region {
    let [[left, right], [top, bottom]] = panel.area;
    let corners = Region::Rectangle(Pixel::new(left, top), Pixel::new(right, bottom)).outline();
    Region::Polygon(corners.into_iter().map(|at| figure.view.to_picture(at).rounded()).collect())
}

/// The plot that holds a place, without its legend. The whole picture if there is none.
pub fn plot_around(picture: &Picture, at: Pixel, progress: &Progress) -> Result<Scope, Stopped> {
    let figure = Figure::of(picture, progress)?;
    let at = figure.view.to_raster(at);
    let panel = nearest(&figure, &[at]).filter(|panel| panel.distance(at) < 8.0 * figure.unit);
    Ok(panel.and_then(|panel| figure.scope(panel)).unwrap_or_default())
}

/// The panel that these places of the sheet are on or beside. An inset goes before the plot around it.
fn nearest<'a>(figure: &'a Figure, places: &[Pixel]) -> Option<&'a Panel> {
    let distance = |panel: &Panel| places.iter().map(|&at| panel.distance(at)).fold(0.0, f64::max);
    let width = |panel: &Panel| panel.area[0][1] - panel.area[0][0];
    let nearest =
        figure.panels.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)).then(width(a).total_cmp(&width(b))));
    nearest.filter(|panel| distance(panel) < 80.0 * figure.unit)
}

/// An axis without numbers that has bars of this shape on it counts their categories from 1.
fn numbered(axis: &AxisReading, series: &[Found], shape: Shape) -> Option<AxisReading> {
    let bars = series.iter().filter_map(|found| match found {
        Found::Points(points) if points.shape == shape => Some(&points.spots),
        _ => None,
    });
    let count = bars.clone().map(Vec::len).max().filter(|&count| count >= 2 && axis.values.is_none())?;
    let (complete, [start, end]) = (bars.filter(|spots| spots.len() == count), axis.ticks);
    let way = (end - start).unit();
    let middle = |index: usize| {
        complete.clone().map(|spots| (spots[index].at - start).dot(way)).sum::<f64>() / complete.clone().count() as f64
    };
    let ticks = [0, count - 1].map(|index| (start + way * middle(index)).rounded());
    // A category may have no bar.
    let step = (1..count).map(|index| (middle(index) - middle(index - 1)).abs()).fold(f64::MAX, f64::min);
    let steps = (middle(count - 1) - middle(0)).abs() / step;
    let count = if (steps - steps.round()).abs() < 0.05 && steps < 2.0 * count as f64 {
        steps.round() as usize + 1
    } else {
        count
    };
    Some(AxisReading { ticks, values: Some([1.0, count as f64]), is_log: false, doubts: Vec::new() })
}

fn doubts(reading: &AxisReading, index: usize, axis: Axis) -> impl Iterator<Item = Doubt> {
    let [first, last] = reading.ticks;
    let unread = reading.values.is_none().then_some(Kind::UnreadAxis { axis, first, last });
    let others = reading.doubts.iter().map(move |doubt| Kind::Plain { text: format!("the {axis} axis {doubt}") });
    unread.into_iter().chain(others).map(move |kind| kind.about(Subject::Axis(index, axis)).at(first))
}

fn calibration(index: usize, x: &AxisReading, y: &AxisReading) -> Calibration {
    let references = |axis: &AxisReading| {
        [0, 1].map(|end| AxisReference {
            at: Some(axis.ticks[end]),
            value: axis.values.map(|values| number::text(values[end])).unwrap_or_default(),
        })
    };
    let axes = match (x.is_log, y.is_log) {
        (false, false) => "linear",
        (true, false) => "logx",
        (false, true) => "logy",
        (true, true) => "loglog",
    };
    let (name, axes) = (format!("axes {}", index + 1), axes.into());
    Calibration {
        name,
        axes,
        mode: Mode::FourPoints,
        x_refs: references(x),
        y_refs: references(y),
        ..Calibration::default()
    }
}
