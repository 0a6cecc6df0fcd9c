//! The polar systems of other programs, which have more settings than the built-in ones.

use std::f64::consts::TAU;

use crate::axes::SystemDefinition;

#[derive(Clone, Copy)]
pub struct Polar {
    /// The unit of the angle, and how many of it make a turn.
    pub unit: (&'static str, f64),
    /// Whether angles run from minus to plus half a turn.
    pub is_signed: bool,
    pub is_log: bool,
    /// The radius at the centre.
    pub center: f64,
    /// Whether the radius falls toward the rim.
    pub falls: bool,
    /// The radians in a turn, as the program has them.
    pub tau: f64,
}

impl Polar {
    pub const DEGREES: (&str, f64) = ("deg", 360.0);
    pub const RADIANS: (&str, f64) = ("rad", TAU);

    /// Its name tells all its settings, and is that of a built-in system where one does the same.
    pub fn system(self) -> SystemDefinition {
        let Self { unit: (unit, turn), is_signed, is_log, center, falls, tau } = self;
        let from = format!("-from-{}", crate::number::text(center));
        let parts = [(is_signed, "-signed"), (is_log, "-logr"), (falls, "-falling"), (is_log || center != 0.0, &from)];
        let settings: String = parts.iter().filter(|(applies, _)| *applies).map(|(_, part)| *part).collect();
        let (outward, sign) = (if falls { -1.0 } else { 1.0 }, if falls { "-" } else { "+" });
        let (reach, radius, rim) = if is_log {
            let radius = format!("({center:?}) * 10 ** (0 {sign} sqrt(x * x + y * y))");
            (format!("log(r / ({center:?}))"), radius, center * 10_f64.powf(outward))
        } else {
            (format!("(r - ({center:?}))"), format!("({center:?}) {sign} sqrt(x * x + y * y)"), center + outward)
        };
        let along = |function: &str| format!("({outward:?}) * {reach} * {function}(phi * {:?})", tau / turn);
        let wrap = if is_signed { String::new() } else { format!(" + (y < 0 ? {turn:?} : 0)") };
        let least = if is_signed { -turn / 2.0 } else { 0.0 };
        SystemDefinition {
            name: format!("polar-{unit}{settings}"),
            description: "The polar axes of an imported project".into(),
            axes: ["r".into(), "phi".into()],
            forward: [along("cos"), along("sin")],
            reverse: [radius, format!("atan2(y, x) * {:?}{wrap}", turn / tau)],
            from: [center, least],
            to: [rim, least + turn],
            limits: String::new(),
            equal_scales: false,
            scale_bar: false,
        }
    }
}
