//! Every mark of the series at hand, by one kind of name.

use super::app::App;
use super::workbench::{self, points};
use crate::axes::{Axis, Calibration, Mode};
use crate::detect::Want;
use crate::detect::reading::SeriesKind;
use crate::geometry::{Pixel, Region};
use crate::picture::Color;
use crate::project::{Data, End, Part, Point, Project, Series};
use crate::settings::preferences::Preferences;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Reference(usize),
    X(usize),
    Y(usize),
    /// A gap of a broken axis, and an edge of it.
    Gap(Axis, usize, usize),
    Start,
    End,
    Color,
    Hint(usize),
    /// Where a hint leads.
    HintEnd(usize),
    /// A corner of the region to stay in.
    Within(usize),
    /// A region to ignore, and a corner of it.
    Ignored(usize, usize),
    Point(usize),
    /// An end of a point's error bar.
    Bar(usize, Axis, End),
    /// A base, a hinge or the like.
    Part(usize, Part),
}

impl Mark {
    /// Those that count in its mode.
    pub fn references(calibration: &Calibration) -> Vec<Self> {
        match calibration.mode {
            Mode::ThreePoints => (0..3).map(Self::Reference).collect(),
            Mode::FourPoints => Self::of_axes(calibration).collect(),
        }
    }

    pub fn of_axes(calibration: &Calibration) -> impl Iterator<Item = Self> {
        (0..calibration.x_refs.len()).map(Self::X).chain((0..calibration.y_refs.len()).map(Self::Y))
    }

    /// All that show, with their places. Of the points that is only the present one.
    pub fn placed(app: &App) -> Vec<(Self, Pixel)> {
        let mut all = Vec::new();
        if let Some((index, _)) =
            (points::is_on(app) && app.series().visible).then(|| points::present(app).ok()).flatten()
        {
            all.push(Self::Point(index));
            all.extend(
                [Axis::Y, Axis::X].into_iter().flat_map(|axis| End::BOTH.map(|end| Self::Bar(index, axis, end))),
            );
            all.extend(Part::of(app.series().kind()).iter().map(|&part| Self::Part(index, part)));
        }
        all.extend(if app.preferences.indicators { Self::indicators(app) } else { Vec::new() });
        all.into_iter().filter_map(|mark| Some((mark, mark.place(app)?))).collect()
    }

    fn indicators(app: &App) -> Vec<Self> {
        let marks = &app.series().marks;
        let mut all = Self::references(app.calibration());
        for axis in Axis::BOTH.into_iter().filter(|_| app.calibration().is_in_pieces()) {
            all.extend(
                (0..app.calibration().gaps(axis).len()).flat_map(|gap| [0, 1].map(|edge| Self::Gap(axis, gap, edge))),
            );
        }
        all.extend([Self::Start, Self::End, Self::Color]);
        for (index, hint) in marks.hints.iter().enumerate() {
            all.push(Self::Hint(index));
            all.extend((hint.to != hint.from).then_some(Self::HintEnd(index)));
        }
        // The regions that a reading gave its trace are many, and their corners would cover the figure.
        if matches!(app.series().data, Data::Traced(_)) && app.series().is_as_read() {
            return all;
        }
        let count = |region: &Region| corners(&mut region.clone()).len();
        all.extend(marks.within.iter().flat_map(|region| (0..count(region)).map(Self::Within)));
        for (index, region) in marks.ignore.iter().enumerate() {
            all.extend((0..count(region)).map(|corner| Self::Ignored(index, corner)));
        }
        all
    }

    pub fn place(self, app: &App) -> Option<Pixel> {
        let (calibration, marks) = (app.calibration(), &app.series().marks);
        let corner = |region: &Region, index: usize| corners(&mut region.clone()).get(index).map(|at| **at);
        match self {
            Self::Reference(index) => calibration.refs.get(index)?.at,
            Self::X(index) => calibration.x_refs.get(index)?.at,
            Self::Y(index) => calibration.y_refs.get(index)?.at,
            Self::Gap(axis, gap, edge) => calibration.gaps(axis).get(gap).map(|edges| edges[edge]),
            Self::Start => marks.start,
            Self::End => marks.end,
            Self::Color => marks.color_at,
            Self::Hint(index) => marks.hints.get(index).map(|hint| hint.from),
            Self::HintEnd(index) => marks.hints.get(index).map(|hint| hint.to),
            Self::Within(index) => corner(marks.within.as_ref()?, index),
            Self::Ignored(region, index) => corner(marks.ignore.get(region)?, index),
            Self::Point(index) => points::all(app).ok()?.get(index).map(|point| point.at),
            Self::Bar(index, axis, end) => points::all(app).ok()?.get(index)?.end(axis, end, &*app.mapping().ok()?),
            Self::Part(index, part) => {
                points::all(app).ok()?.get(index)?.part_shown(part, app.series(), app.mapping().ok().as_deref())
            }
        }
    }

    /// Moves the mark of this series, or with `None` removes it.
    pub fn put(self, project: &mut Project, series: usize, place: Option<Pixel>) {
        if let Self::Point(index) | Self::Bar(index, ..) | Self::Part(index, _) = self {
            return self.put_in_points(project, series, index, place);
        }
        let Some(series) = project.series.get_mut(series) else { return };
        let (calibration, marks) = (&mut project.calibrations[series.calibration], &mut series.marks);
        let move_corner = |region: Option<&mut Region>, index: usize, at| {
            region.into_iter().flat_map(corners).skip(index).take(1).for_each(|corner| *corner = at);
        };
        match (self, place) {
            (Self::Reference(index), _) => calibration.refs[index].at = place,
            (Self::X(index), None) => calibration.x_refs.remove(index),
            (Self::Y(index), None) => calibration.y_refs.remove(index),
            (Self::X(index), _) => calibration.x_refs.get_mut(index).into_iter().for_each(|it| it.at = place),
            (Self::Y(index), _) => calibration.y_refs.get_mut(index).into_iter().for_each(|it| it.at = place),
            (Self::Gap(axis, gap, _), _) if gap >= calibration.gaps(axis).len() => {}
            (Self::Gap(axis, gap, _), None) => _ = calibration.gaps_mut(axis).remove(gap),
            (Self::Gap(axis, gap, edge), Some(at)) => calibration.gaps_mut(axis)[gap][edge] = at,
            (Self::Start, _) => (marks.start, marks.direction) = (place, place.and(marks.direction)),
            (Self::End, _) => marks.end = place,
            (Self::Color, _) => marks.color_at = place,
            (Self::Hint(index) | Self::HintEnd(index), _) if index >= marks.hints.len() => {}
            (Self::Hint(index) | Self::HintEnd(index), None) => drop(marks.hints.remove(index)),
            (Self::Hint(index), Some(at)) => {
                let hint = &mut marks.hints[index];
                (hint.from, hint.to) = (at, if hint.to == hint.from { at } else { hint.to });
            }
            (Self::HintEnd(index), Some(at)) => marks.hints[index].to = at,
            (Self::Within(_), None) => marks.within = None,
            (Self::Within(index), Some(at)) => move_corner(marks.within.as_mut(), index, at),
            (Self::Ignored(region, _), None) if region < marks.ignore.len() => drop(marks.ignore.remove(region)),
            (Self::Ignored(..), None) => {}
            (Self::Ignored(region, index), Some(at)) => move_corner(marks.ignore.get_mut(region), index, at),
            (Self::Point(_) | Self::Bar(..) | Self::Part(..), _) => {}
        }
    }

    /// The end of a bar stays where it is if the axes have no value for the new place.
    fn put_in_points(self, project: &mut Project, series: usize, index: usize, place: Option<Pixel>) {
        let Some(calibration) = project.series.get(series).map(|series| project.calibration_of(series)) else { return };
        let mapping = matches!(self, Self::Bar(..)).then(|| project.mapping(calibration).ok()).flatten();
        let changed = |point: Point| match (self, place) {
            (Self::Bar(_, axis, _), None) => Some(point.with_bar(axis, None)),
            (Self::Bar(_, axis, end), Some(at)) => {
                Some(mapping.and_then(|mapping| point.with_end(axis, end, at, &mapping).ok()).unwrap_or(point))
            }
            (Self::Part(_, part), _) => Some(point.with_part(part, place)),
            _ => place.map(|at| point.moved_to(at)),
        };
        // A point that could be named has been worked out before, so this does not fail.
        let _ = project.change_points(series, |points| match points.get(index).cloned().map(changed) {
            Some(Some(point)) => points[index] = point,
            Some(None) => _ = points.remove(index),
            None => {}
        });
    }

    /// To be called once it has been moved.
    pub fn dropped(self, app: &mut App) {
        if let Self::Point(index) = self {
            workbench::trace_moved(app, index);
        }
    }

    /// What stands for it in the picture.
    pub fn label(self) -> String {
        match self {
            Self::Reference(index) => format!("R{}", index + 1),
            Self::X(index) => format!("X{}", index + 1),
            Self::Y(index) => format!("Y{}", index + 1),
            Self::Gap(..) => "/".into(),
            Self::Start => "S".into(),
            Self::End => "E".into(),
            Self::Color => "C".into(),
            Self::Hint(index) => format!("H{}", index + 1),
            Self::HintEnd(_) => ">".into(),
            Self::Within(_) => "W".into(),
            Self::Ignored(..) => "I".into(),
            Self::Point(_) => "o".into(),
            Self::Bar(_, Axis::Y, _) => "-".into(),
            Self::Bar(_, Axis::X, _) => "|".into(),
            Self::Part(_, part) => part.to_string(),
        }
    }

    pub fn name(self) -> String {
        match self {
            Self::Reference(_) | Self::X(_) | Self::Y(_) => format!("reference {}", self.label()),
            Self::Gap(axis, ..) => format!("a gap of the {axis} axis"),
            Self::Start => "the start".into(),
            Self::End => "the end".into(),
            Self::Color => "the colour mark".into(),
            Self::Hint(index) => format!("hint {}", index + 1),
            Self::HintEnd(index) => format!("the end of hint {}", index + 1),
            Self::Within(_) => "the region to stay in".into(),
            Self::Ignored(index, _) => format!("ignored region {}", index + 1),
            Self::Point(index) => format!("point {}", index + 1),
            Self::Bar(index, ..) => format!("the error bar of point {}", index + 1),
            Self::Part(index, part) => format!("{part} of point {}", index + 1),
        }
    }

    pub fn color(self, preferences: &Preferences) -> Color {
        match self {
            Self::Reference(0) | Self::X(0) => preferences.ref1_color,
            Self::Reference(1) | Self::X(_) => preferences.ref2_color,
            Self::Reference(_) | Self::Y(0) => preferences.ref3_color,
            Self::Y(_) => preferences.ref4_color,
            Self::Point(_) | Self::Bar(..) | Self::Part(..) => preferences.point_color,
            Self::Start => preferences.start_color,
            Self::End => preferences.end_color,
            Self::Color => preferences.color_mark_color,
            Self::Hint(_) | Self::HintEnd(_) => preferences.hint_color,
            Self::Within(_) | Self::Ignored(..) | Self::Gap(..) => preferences.region_color,
        }
    }

    /// What it snaps to.
    pub fn want(self) -> Option<Want> {
        match self {
            Self::Reference(_) => Some(Want::Reference),
            Self::X(_) => Some(Want::XReference),
            Self::Y(_) => Some(Want::YReference),
            Self::Start | Self::End | Self::Bar(..) => Some(Want::CurveEnd),
            Self::Point(_) => Some(Want::Marker),
            Self::Color | Self::Hint(_) | Self::HintEnd(_) => Some(Want::Line),
            Self::Within(_) | Self::Ignored(..) | Self::Part(..) | Self::Gap(..) => None,
        }
    }

    /// For a mark that lies on an edge, the axis that this lies across.
    pub fn edge(self, series: &Series) -> Option<Axis> {
        match (self, series.kind()) {
            (Self::Part(_, part), _) => Some(part.axis(series)),
            (Self::Point(_), SeriesKind::Bars | SeriesKind::Boxes) => Some(series.value_axis()),
            _ => None,
        }
    }
}

fn corners(region: &mut Region) -> Vec<&mut Pixel> {
    match region {
        Region::Rectangle(a, b) => vec![a, b],
        Region::Polygon(corners) => corners.iter_mut().collect(),
    }
}
