//! Taking markers and bars, with their error bars, into a project as ordinary points.

use super::preferences::ErrorTracing;
use super::{Data, End, ErrorBar, Errors, Point, Project, Series};
use crate::axes::{Axis, AxisReference, Calibration, Mapping, Mode, Value, ValueError};
use crate::detect::shapes::{Bar, Bars, Markers, Whiskers, whiskers};
use crate::geometry::Pixel;
use crate::picture::Picture;

/// Series that were read from the picture. The first holds the warnings about all of them.
pub struct Reading {
    pub series: Vec<Series>,
}

/// A step of one pixel along an axis, towards its higher values.
pub fn axis_direction(mapping: &Mapping, axis: Axis, at: Pixel) -> Result<Pixel, ValueError> {
    let (value, worth) = (mapping.value(at)?, mapping.pixel_worth(at)?);
    let further = match axis {
        Axis::X => Value { x: value.x + worth.x, ..value },
        Axis::Y => Value { y: value.y + worth.y, ..value },
    };
    Ok((mapping.pixel(further)? - mapping.pixel(value)?).unit())
}

impl Point {
    /// With the error bar along Y that the picture shows for a marker of this radius, and any doubt about it.
    pub fn with_traced_bar(
        self,
        picture: &Picture,
        radius: f64,
        tracing: ErrorTracing,
        mapping: &Mapping,
    ) -> Result<(Self, Option<String>), ValueError> {
        if tracing == ErrorTracing::None {
            return Ok((self, None));
        }
        let found = whiskers(picture, self.at, axis_direction(mapping, Axis::Y, self.at)?, radius);
        let half = (tracing == ErrorTracing::Asymmetric && found.ends.iter().flatten().count() == 1)
            .then(|| format!("only one half of the error bar at {} is seen, and the other is given as 0", self.at));
        Ok((self.with_whiskers(found, Axis::Y, tracing, mapping)?, overlap(found).or(half)))
    }

    fn with_whiskers(
        self,
        found: Whiskers,
        axis: Axis,
        tracing: ErrorTracing,
        mapping: &Mapping,
    ) -> Result<Self, ValueError> {
        let mut seen = [None; 2];
        for end in found.ends.into_iter().flatten() {
            let change = mapping.change(axis, self.at, end)?;
            seen[if change > 0.0 { End::Upper } else { End::Lower } as usize] = Some(change.abs());
        }
        let joined = |join: fn(f64, f64) -> f64| seen.into_iter().flatten().reduce(join).map(Errors::Symmetric);
        let errors = match tracing {
            ErrorTracing::None => None,
            ErrorTracing::Min => joined(f64::min),
            ErrorTracing::Mean => joined(f64::midpoint),
            ErrorTracing::Max => joined(f64::max),
            ErrorTracing::Asymmetric => {
                (seen != [None; 2]).then(|| Errors::Asymmetric(seen.map(|error| error.unwrap_or(0.0))))
            }
        };
        self.with_errors(axis, errors, mapping)
    }
}

impl Project {
    /// Gives the error bars that were found this form. Of a bar that shows one half, that one counts.
    pub fn restyle_error_bars(&mut self, tracing: ErrorTracing) {
        let mut has_bars = false;
        for index in 0..self.series.len() {
            let Ok(mapping) = self.mapping(self.calibration_of(&self.series[index])) else { continue };
            let Data::Points(points) = &mut self.series[index].data else { continue };
            for point in points.iter_mut() {
                for axis in [Axis::X, Axis::Y] {
                    let ends = match point.bar(axis) {
                        Some(ErrorBar::Asymmetric(up, down)) => [up, down].map(|end| (end != point.at).then_some(end)),
                        Some(ErrorBar::Symmetric(end)) if tracing != ErrorTracing::Asymmetric => [Some(end), None],
                        _ => continue,
                    };
                    *point =
                        point.with_whiskers(Whiskers { ends, doubt: None }, axis, tracing, &mapping).unwrap_or(*point);
                }
                has_bars |= point.x_error.or(point.y_error).is_some();
            }
        }
        // Doubts about what is no longer in the result go with it.
        match tracing {
            ErrorTracing::None => self.warnings.retain(|warning| !warning.contains("error bar")),
            ErrorTracing::Asymmetric => {}
            _ => self.warnings.retain(|warning| !warning.contains("one half of the error bar")),
        }
        self.warn((!has_bars && tracing != ErrorTracing::None).then(|| "no error bars were found".into()));
    }
}

fn overlap(found: Whiskers) -> Option<String> {
    found.doubt.map(|at| format!("the error bar that ends at {at} runs into other ink"))
}

impl Reading {
    pub fn of_markers(
        picture: &Picture,
        markers: Markers,
        tracing: ErrorTracing,
        mapping: &Mapping,
    ) -> Result<Self, ValueError> {
        let (mut points, mut warnings) = (imbl::Vector::new(), markers.warnings);
        for &at in &markers.places {
            let (point, doubt) = Point::new(at).with_traced_bar(picture, markers.radius, tracing, mapping)?;
            points.push_back(point);
            warnings.extend(doubt);
        }
        let bare: Vec<_> = points.iter().filter(|point| point.y_error.is_none()).collect();
        if let Some(first) = bare.first().filter(|_| tracing != ErrorTracing::None) {
            warnings.push(format!(
                "no error bar is seen on {} of {} markers, the first at {}",
                bare.len(),
                points.len(),
                first.at
            ));
        }
        let (color, data) = (Some(markers.color), Data::Points(points));
        Ok(Self { series: vec![Series { color, data, warnings, ..Series::default() }] })
    }

    /// Error bars are asymmetric where both halves are seen. The one that shows alone counts for both.
    pub fn of_bars(bars: Bars, tracing: ErrorTracing, mapping: &Mapping) -> Result<Self, ValueError> {
        let mut warnings = bars.warnings;
        let mut point = |bar: &Bar| {
            let is_along_x = axis_direction(mapping, Axis::X, bar.end)?.dot(bars.outward).abs() > 0.7;
            let is_half = bar.whiskers.ends.contains(&None) && tracing == ErrorTracing::Asymmetric;
            warnings.extend(overlap(bar.whiskers).filter(|_| tracing != ErrorTracing::None));
            let (axis, tracing) =
                (if is_along_x { Axis::X } else { Axis::Y }, if is_half { ErrorTracing::Max } else { tracing });
            Point::new(bar.end).with_whiskers(bar.whiskers, axis, tracing, mapping)
        };
        let mut series = Vec::new();
        for (number, found) in (1..).zip(&bars.series) {
            let data = Data::Points(found.bars.iter().map(&mut point).collect::<Result<_, _>>()?);
            series.push(Series {
                name: format!("series {number}"),
                color: Some(found.color),
                data,
                ..Series::default()
            });
        }
        if let Some(first) = series.first_mut() {
            first.warnings = warnings;
        }
        Ok(Self { series })
    }
}

/// The only axis that has its references, with their places.
pub fn lone_axis(calibration: &Calibration) -> Option<(Axis, [Pixel; 2])> {
    let places = |[first, second]: &[AxisReference; 2]| Some([first.at?, second.at?]);
    match (calibration.mode, places(&calibration.x_refs), places(&calibration.y_refs)) {
        (Mode::FourPoints, Some(places), None) => Some((Axis::X, places)),
        (Mode::FourPoints, None, Some(places)) => Some((Axis::Y, places)),
        _ => None,
    }
}

/// A place in the plot that a calibration of one axis or both is for, and the step of a pixel to the right there.
pub fn plot_middle(project: &Project, calibration: &Calibration) -> Result<(Pixel, Pixel), String> {
    let rightward = |step: Pixel| {
        [step, -step, step.normal(), -step.normal()].into_iter().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap_or(step)
    };
    if let Some((axis, [from, to])) = lone_axis(calibration) {
        if from.distance(to) < 1.0 {
            return Err(format!("the two references of the {axis:?} axis are in one place"));
        }
        return Ok((from.lerp(to, 0.5), rightward((to - from).unit())));
    }
    let mapping = project.mapping(calibration).map_err(|error| error.to_string())?;
    let places = calibration.places();
    let middle = places.iter().fold(Pixel::default(), |sum, &at| sum + at) * (1.0 / places.len().max(1) as f64);
    Ok((middle, rightward(axis_direction(&mapping, Axis::X, middle).map_err(|error| error.to_string())?)))
}

/// Gives a calibration of one value axis its other one, which counts the categories from 1, and moves each bar
/// to the number of its category. `names` has commas between, and may be empty. Leaves a calibration of both axes alone.
pub fn number_categories(bars: &mut Bars, calibration: &mut Calibration, names: &str) -> Result<(), String> {
    let Some((axis, [from, to])) = lone_axis(calibration) else { return Ok(()) };
    if (to - from).unit().dot(bars.outward).abs() < 0.7 {
        let (lie, other) = if bars.outward.x.abs() > 0.7 { ("lie on their side", "X") } else { ("stand upright", "Y") };
        return Err(format!("the bars {lie}, so their values need the references of the {other} axis"));
    }
    let onward = bars.onward;
    let middles = category_middles(bars);
    let (first, count) = (middles[0], middles.len());
    let named = names.split(',').count();
    if !names.is_empty() && named != count {
        return Err(format!("{count} categories were found, but {named} named"));
    }
    let pitch = if count > 1 { (middles[count - 1] - first) / (count - 1) as f64 } else { 100.0 };
    for bar in bars.series.iter_mut().flat_map(|series| &mut series.bars) {
        let along = bar.end.dot(onward);
        let category = (0..count).min_by(|&a, &b| (middles[a] - along).abs().total_cmp(&(middles[b] - along).abs()));
        let shift = onward * (first + pitch * category.unwrap_or(0) as f64 - along);
        bar.end = bar.end + shift;
        bar.whiskers.ends = bar.whiskers.ends.map(|end| end.map(|end| end + shift));
    }
    let references = [1, count.max(2)].map(|number| AxisReference {
        at: Some(from + onward * (first + pitch * (number - 1) as f64 - from.dot(onward))),
        value: number.to_string(),
    });
    let Calibration { x_refs, y_refs, x_translator, y_translator, .. } = calibration;
    let (refs, translator) = if axis == Axis::Y { (x_refs, x_translator) } else { (y_refs, y_translator) };
    *refs = references;
    if !names.is_empty() {
        *translator = format!("names:{names}");
    }
    Ok(())
}

/// Where the categories are. A new one begins where a series comes again, or after a gap wider than half a bar.
fn category_middles(bars: &Bars) -> Vec<f64> {
    let mut all = Vec::new();
    for (index, series) in bars.series.iter().enumerate() {
        all.extend(series.bars.iter().map(|bar| (bar.end.dot(bars.onward), bar.width, index)));
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_complete = bars.series.iter().all(|series| series.bars.len() == bars.series[0].bars.len());
    let mut groups = Vec::<Vec<(f64, f64, usize)>>::new();
    for bar in all {
        let belongs = |group: &&mut Vec<(f64, f64, usize)>| {
            let is_near = group.iter().any(|other| bar.0 - other.0 < 1.5 * bar.1 + 4.0);
            group.iter().all(|other| other.2 != bar.2) && (is_complete || is_near)
        };
        match groups.last_mut().filter(belongs) {
            Some(group) => group.push(bar),
            None => groups.push(vec![bar]),
        }
    }
    groups.iter().map(|group| group[0].0.midpoint(group[group.len() - 1].0)).collect()
}
