//! The columns of the table of points: what each shows, and what typing into it does.

use super::{parts, points};
use crate::axes::Axis;
use crate::detect::reading::SeriesKind;
use crate::number;
use crate::project::{End, Errors, Key, Part, Point, Rows};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::review::{self, read_sample_size};

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Value(Axis),
    Error(Axis, End),
    Part(Part),
    Category,
    Z,
    Censored,
    SampleSize,
}

impl Column {
    /// Those of the series at hand.
    pub fn all(app: &App) -> Vec<Self> {
        let (series, kind) = (app.series(), app.series().kind());
        let first = points::all(app).ok().and_then(|points| points.front().cloned());
        let is_named = Axis::BOTH.iter().any(|&axis| !app.calibration().categories(axis).is_empty())
            || first.as_ref().is_some_and(|point| !point.details().label.is_empty());
        let has_errors = matches!(kind, SeriesKind::Curve | SeriesKind::Markers | SeriesKind::Bars);
        let errors = [Axis::Y, Axis::X].into_iter().flat_map(|axis| End::BOTH.map(|end| Self::Error(axis, end)));
        let mut all = Vec::from(Axis::BOTH.map(Self::Value));
        all.extend((is_named || kind == SeriesKind::Sectors).then_some(Self::Category));
        all.extend(errors.filter(|_| has_errors).chain(Part::of(kind).iter().copied().map(Self::Part)));
        all.extend((kind == SeriesKind::Cells || first.is_some_and(|it| it.details().z.is_some())).then_some(Self::Z));
        all.extend((kind == SeriesKind::Steps).then_some(Self::Censored));
        all.extend((series.error_kind.is_some() || series.sample_size.is_some()).then_some(Self::SampleSize));
        all
    }

    /// That of the export.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Value(axis) => ["x", "y"][axis as usize],
            Self::Error(axis, end) => [["xe1", "xe2"], ["e1", "e2"]][axis as usize][end as usize],
            _ => self.key().name(),
        }
    }

    fn key(self) -> Key {
        match self {
            Self::Part(part) => part.into(),
            Self::Z => Key::Z,
            Self::Censored => Key::Censored,
            Self::SampleSize => Key::N,
            _ => Key::Category,
        }
    }

    pub fn axis(self) -> Axis {
        if let Self::Value(axis) | Self::Error(axis, _) = self { axis } else { Axis::X }
    }

    /// Whether a point can do without it.
    pub fn is_optional(self) -> bool {
        !matches!(self, Self::Value(_) | Self::Category)
    }

    /// Without a calibration, the place in pixels.
    pub fn cells(app: &App, columns: &[Self], index: usize, point: &Point) -> Vec<String> {
        let mapping = app.mapping().ok();
        let has_values = mapping.is_some() || !app.series().needs_calibration();
        let row =
            has_values.then(|| Rows::new(app.series(), app.calibration(), mapping.as_deref()).of(index, point, None));
        let cell = |&column: &Self| match (&row, column) {
            (Some(Ok(row)), Self::Value(axis)) => row.text(axis),
            (Some(Ok(row)), Self::Error(axis, end)) => {
                row.bar(axis)[end as usize].map(number::text).unwrap_or_default()
            }
            (Some(Ok(row)), Self::Category) => {
                row.get(Key::XText).or(row.get(Key::YText)).map(ToString::to_string).unwrap_or_default()
            }
            (Some(Ok(row)), _) => row.get(column.key()).map(ToString::to_string).unwrap_or_default(),
            (Some(Err(_)), Self::Value(_)) => "?".into(),
            (None, Self::Value(axis)) => format!("{:.1}", [point.at.x, point.at.y][axis as usize]),
            _ => String::new(),
        };
        columns.iter().map(|column| printable(&cell(column))).collect()
    }

    /// Into the present point. `none` removes what is optional, or with the second error a bar's asymmetry.
    pub fn put(self, app: &mut App, typed: &str) -> Outcome {
        let (index, point) = points::present(app)?;
        let number = || match typed.parse::<f64>() {
            _ if typed == "none" => Ok(None),
            Ok(number) if number.is_finite() => Ok(Some(number)),
            _ => Err(format!("`{typed}` is not a number")),
        };
        let changed = match self {
            Self::Value(Axis::X) if !app.series().needs_calibration() => {
                return Err(
                    format!("sectors are counted in their order: {} moves one", app.key("reorder earlier")).into()
                );
            }
            Self::Value(Axis::Y) if !app.series().needs_calibration() => {
                let percent = number()?.ok_or("a sector needs its share")?;
                point.with_details(|it| it.percent = Some(percent))
            }
            Self::Value(axis) => return put_value(app, axis, typed),
            Self::Error(axis, end) => return put_error(app, axis, end, typed),
            Self::Part(part) => return parts::put_value(app, part, typed),
            Self::Category => {
                return review::reword(app, app.project().name_of_point(app.series_index(), index), typed);
            }
            Self::Z => number().map(|z| point.with_details(|it| it.z = z))?,
            Self::Censored => match typed {
                "true" | "1" | "false" | "0" | "none" => {
                    point.with_details(|it| it.censored = matches!(typed, "true" | "1"))
                }
                _ => return Err("type true or false".into()),
            },
            Self::SampleSize => read_sample_size(typed).map(|size| point.with_details(|it| it.sample_size = size))?,
        };
        points::replace(app, "type a value", index, changed)
    }
}

fn put_value(app: &mut App, axis: Axis, typed: &str) -> Outcome {
    let ((index, point), mapping) = (points::present(app)?, app.calibrated()?);
    let moved = point.with_value(axis, mapping.read(axis, typed)?, &mapping)?;
    if !app.project().picture.size.contains(moved.at) {
        app.warn(format!("point {} is now outside the picture", index + 1));
    }
    points::replace(app, "type a value", index, moved)?;
    points::go_to(app, index)
}

fn put_error(app: &mut App, axis: Axis, end: End, typed: &str) -> Outcome {
    let ((index, point), mapping) = (points::present(app)?, app.calibrated()?);
    let errors = match (point.errors(axis, &mapping)?, end, typed) {
        (_, End::Upper, "none") => None,
        (errors, End::Lower, "none") => errors.map(|errors| Errors::Symmetric(errors.toward(End::Upper))),
        (errors, ..) => {
            let errors = errors.unwrap_or(Errors::Symmetric(0.0));
            let errors = if end == End::Lower { errors.asymmetric() } else { errors };
            Some(errors.with(end, point.read_error(axis, end, typed, &mapping)?))
        }
    };
    points::replace(app, "type an error", index, point.with_errors(axis, errors, &mapping)?)
}
