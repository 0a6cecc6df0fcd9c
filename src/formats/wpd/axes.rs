//! Each type of WebPlotDigitizer's axes as a calibration that gives the same values.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use serde_json::Value as Json;

use super::recorder;
use super::schema::Axes;
use crate::axes::{Calibration, Mapping, log_system};
use crate::formats::import::{Draft, Polar, date_text, four_points, three_points};
use crate::geometry::Pixel;
use crate::number;

/// References that the file does not place are set this many pixels apart.
const SPAN: f64 = 500.0;
pub const DAY: f64 = 86_400_000.0;

/// A value as typed.
#[derive(Clone, Copy)]
pub enum Typed {
    Number(f64),
    /// Both in milliseconds.
    Date(f64),
    Time(f64),
}

impl Typed {
    /// Like WebPlotDigitizer, it takes the number at the start of a text and passes over the rest.
    pub fn read(value: &Json, draft: &mut Draft) -> Result<Self, String> {
        let Some(text) = value.as_str().map(str::trim) else {
            return value.as_f64().map(Self::Number).ok_or_else(|| "a value is missing".into());
        };
        if let Some(typed) = fraction(text).map(Self::Number).or_else(|| moment(text)) {
            return Ok(typed);
        }
        let ends = (1..=text.len().min(40)).rev();
        let mut starts = ends.filter_map(|end| Some((end, text.get(..end)?.parse::<f64>().ok()?)));
        let (end, number) = starts.find(|it| it.1.is_finite()).ok_or(format!("`{text:.40}` is not a number"))?;
        if end < text.len() {
            draft.warn(format!("the reference `{text:.40}` counts as {number}, as it does in WebPlotDigitizer"));
        }
        Ok(Self::Number(number))
    }

    pub fn amount(self) -> f64 {
        let (Self::Number(amount) | Self::Date(amount) | Self::Time(amount)) = self;
        amount
    }

    pub fn text(self) -> Result<String, String> {
        match self {
            Self::Number(number) => Ok(number::text(number)),
            Self::Date(time) => date_text(time),
            Self::Time(time) => Ok(date_text(time)?.split(' ').next_back().unwrap_or_default().into()),
        }
    }

    pub fn translator(self) -> &'static str {
        match self {
            Self::Number(_) => "",
            Self::Date(_) => "datetime",
            Self::Time(_) => "time",
        }
    }
}

/// Reads `3/2`, which the program takes for February of the year 3. `2024/3` and `98/03` are months.
fn fraction(text: &str) -> Option<f64> {
    let (above, below) = text.split_once('/')?;
    let [top, bottom] = [above, below].map(|part| part.trim().parse::<f64>().ok());
    let (top, bottom) = (top?, bottom?);
    let is_month = (1.0..=12.0).contains(&bottom) && (top >= 1000.0 || below.starts_with('0'));
    Some(top / bottom).filter(|number| number.is_finite() && !is_month)
}

pub fn has_fractions(axes: &Axes) -> bool {
    let mut values = axes.calibration_points.iter().flat_map(|mark| [&mark.dx, &mark.dy]);
    values.any(|value| value.as_str().and_then(fraction).is_some())
}

/// Reads `2024/03/21 18:30:00`, which may stop after any part from the month on, or `18:30:00`.
fn moment(text: &str) -> Option<Typed> {
    let parts: Vec<f64> = text.split(['/', ' ', ':']).take(7).map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let clock = |parts: &[f64]| {
        let fits =
            parts.len() <= 3 && parts.iter().zip([24.0, 60.0, 60.0]).all(|(part, end)| (0.0..end).contains(part));
        fits.then(|| parts.iter().zip([3_600_000.0, 60_000.0, 1000.0]).map(|(part, unit)| part * unit).sum::<f64>())
    };
    if !text.contains('/') {
        return clock(&parts).filter(|_| text.contains(':')).map(Typed::Time);
    }
    let first = Date::new(parts[0] as i16, parts[1] as i8, 1).ok()?;
    let first = TimeZone::UTC.to_ambiguous_timestamp(first.into()).earlier().ok()?;
    let day = parts.get(2).map_or(Some(1.0), |&day| (1.0..=31.0).contains(&day).then_some(day))?;
    let time = clock(parts.get(3..).unwrap_or_default())?;
    Some(Typed::Date(first.as_millisecond() as f64 + (day - 1.0) * DAY + time))
}

/// Where the file leaves a setting out there are several, of which the stored values tell the right one.
pub fn readings(axes: &Axes, draft: &mut Draft) -> Result<Vec<Calibration>, String> {
    let either = |setting: Option<bool>| setting.map_or(vec![true, false], |setting| vec![setting]).into_iter();
    match axes.kind.as_str() {
        "XYAxes" => Ok(vec![cartesian(axes, draft)?]),
        "BarAxes" => either(axes.is_rotated).map(|is_rotated| bar(axes, is_rotated, draft)).collect(),
        "PolarAxes" => Ok(vec![polar(axes, draft)?]),
        "TernaryAxes" => either(axes.is_normal_orientation).map(|is_normal| ternary(axes, is_normal)).collect(),
        "MapAxes" => Ok(vec![map(axes, draft)?]),
        "ImageAxes" => Ok(vec![pixels()]),
        "CircularChartRecorderAxes" => Ok(vec![recorder::calibration(axes, draft)?]),
        other => Err(format!("their type `{other:.40}` is unknown")),
    }
}

/// How many pixels the values of a calibration at this place are from the ones that WebPlotDigitizer has there.
pub fn miss(axes: &Axes, calibration: &Calibration, mapping: &Mapping, at: Pixel, theirs: &[f64]) -> f64 {
    let Ok((ours, worth)) = mapping.value(at).and_then(|ours| Ok((ours, mapping.pixel_worth(at)?))) else {
        return f64::INFINITY;
    };
    let turn = (axes.kind == "PolarAxes").then_some(angle_unit(axes).1);
    // A time without a date is put on the day on which the project is opened.
    let is_undated = axes.start_time.as_str().is_some_and(|start| matches!(moment(start.trim()), Some(Typed::Time(_))));
    let [x_period, y_period] = [is_undated || calibration.x_translator == "time", calibration.y_translator == "time"]
        .map(|is_clock| is_clock.then_some(DAY));
    let apart = |ours: f64, theirs: f64, period: Option<f64>, worth: f64| {
        let change =
            period.map_or(ours - theirs, |whole| (ours - theirs + whole / 2.0).rem_euclid(whole) - whole / 2.0);
        change.abs() / worth.max(f64::MIN_POSITIVE)
    };
    match *theirs {
        [.., y] if axes.kind == "BarAxes" => apart(ours.y, y, None, worth.y),
        [x, y, ..] => apart(ours.x, x, x_period, worth.x).max(apart(ours.y, y, y_period.or(turn), worth.y)),
        _ => 0.0,
    }
}

fn amount(value: &Json, draft: &mut Draft) -> Result<f64, String> {
    Typed::read(value, draft).map(Typed::amount)
}

fn cartesian(axes: &Axes, draft: &mut Draft) -> Result<Calibration, String> {
    let ([x1, mut x2, y1, mut y2], marks) = axes.marks()?;
    if axes.no_rotation == Some(true) {
        let (along_x, along_y) = (x2 - x1, y2 - y1);
        (x2, y2) = if (along_x.x * along_y.y).abs() > (along_x.y * along_y.x).abs() {
            (Pixel::new(x2.x, x1.y), Pixel::new(y1.x, y2.y))
        } else {
            (Pixel::new(x1.x, x2.y), Pixel::new(y2.x, y1.y))
        };
    }
    let [a, b, c, d] = [&marks[0].dx, &marks[1].dx, &marks[2].dy, &marks[3].dy].map(|value| Typed::read(value, draft));
    let ([a, b], [c, d]) = ([a?, b?], [c?, d?]);
    let system = log_system([axes.is_log_x == Some(true), axes.is_log_y == Some(true)]);
    let calibration = four_points(system, [(x1, a.text()?), (x2, b.text()?)], [(y1, c.text()?), (y2, d.text()?)]);
    Ok(Calibration { x_translator: a.translator().into(), y_translator: c.translator().into(), ..calibration })
}

/// Y is a bar's value, and X its place across the bars in pixels.
fn bar(axes: &Axes, is_rotated: bool, draft: &mut Draft) -> Result<Calibration, String> {
    let ([start, mut end], marks) = axes.marks()?;
    if !is_rotated {
        // Only an axis within 30 degrees of level counts as level.
        let is_level = (end.y - start.y).abs() < start.distance(end) / 2.0;
        end = if is_level { Pixel::new(end.x, start.y) } else { Pixel::new(start.x, end.y) };
    }
    let across = (end - start).normal().unit();
    let across = if across.x + across.y < 0.0 { -across } else { across };
    let xs = [start, start + across * SPAN].map(|at| (at, number::text(at.dot(across))));
    let ys = [(start, amount(&marks[0].dy, draft)?), (end, amount(&marks[1].dy, draft)?)];
    Ok(four_points(log_system([false, axes.is_log == Some(true)]), xs, ys.map(|(at, y)| (at, number::text(y)))))
}

fn angle_unit(axes: &Axes) -> (&'static str, f64) {
    if axes.is_degrees == Some(true) { Polar::DEGREES } else { Polar::RADIANS }
}

/// The figure is taken to be round. The second point gives the angles, and with the third the scale of the radius.
fn polar(axes: &Axes, draft: &mut Draft) -> Result<Calibration, String> {
    let ([origin, first, second], marks) = axes.marks()?;
    let (is_log, unit, angle) = (axes.is_log == Some(true), angle_unit(axes), amount(&marks[1].dy, draft)?);
    let radii = [amount(&marks[1].dx, draft)?, amount(&marks[2].dx, draft)?];
    let ([near, far], reach) =
        (radii.map(|r| if is_log { r.log10() } else { r }), [first, second].map(|at| at.distance(origin)));
    let slope = (far - near) / (reach[1] - reach[0]);
    if !slope.is_normal() {
        return Err("their two radii give no scale".into());
    }
    let center = near - slope * reach[0];
    let center = if is_log { 10_f64.powf(center) } else { center };
    let center = number::rounded(center, if is_log { center } else { slope.abs() } * 1e-10);
    let outer = usize::from(reach[1] > reach[0]);
    let spoke = if reach[0] > 0.0 { (first - origin).unit() } else { Pixel::new(1.0, 0.0) } * reach[outer];
    let next = if axes.is_clockwise == Some(true) { spoke.normal() } else { -spoke.normal() };
    let system = draft.define(
        Polar { unit, is_signed: false, is_log, center, falls: slope < 0.0, tau: std::f64::consts::TAU }.system(),
    );
    let (rim, quarter) = (radii[outer], unit.1 / 4.0);
    let places = [(origin, [center, 0.0]), (origin + spoke, [rim, angle]), (origin + next, [rim, angle + quarter])];
    Ok(three_points(&system, places.map(|(at, values)| (at, values.map(number::text)))))
}

/// The triangle is taken to be equilateral, so its third corner as placed does not count.
fn ternary(axes: &Axes, is_normal: bool) -> Result<Calibration, String> {
    let ([first, second], _) = axes.marks()?;
    let third = first.lerp(second, 0.5) - (second - first).normal() * 0.75_f64.sqrt();
    let whole = if axes.is_range100 == Some(true) { "100" } else { "1" };
    let corners = if is_normal { [first, second, third] } else { [third, first, second] };
    let values = [[whole, "0"], ["0", whole], ["0", "0"]].map(|pair| pair.map(String::from));
    Ok(three_points("ternary", corners.into_iter().zip(values)))
}

/// The scale bar gives only the scale: values count from a corner of the picture.
fn map(axes: &Axes, draft: &mut Draft) -> Result<Calibration, String> {
    let ([start, end], _) = axes.marks()?;
    let (length, bars) = (amount(&axes.scale_length, draft)?, (SPAN / start.distance(end).max(1.0)).ceil());
    let reach = start.distance(end) * bars;
    Ok(if axes.origin_location.as_deref() == Some("bottom-left") {
        let origin = Pixel::try_from((0.0, amount(&axes.image_height, draft)?.trunc() - 1.0))?;
        upright(origin, Pixel::new(reach, -reach), length * bars)
    } else {
        upright(Pixel::default(), Pixel::new(reach, reach), length * bars)
    })
}

/// Values are positions in the picture.
pub fn pixels() -> Calibration {
    upright(Pixel::default(), Pixel::new(SPAN, SPAN), SPAN)
}

/// Both axes rise from zero to `value` over their part of `reach`.
fn upright(origin: Pixel, reach: Pixel, value: f64) -> Calibration {
    let along = |step: Pixel| [(origin, "0".into()), (origin + step, number::text(value))];
    four_points("linear", along(Pixel::new(reach.x, 0.0)), along(Pixel::new(0.0, reach.y)))
}
