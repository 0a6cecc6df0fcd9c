//! `unplot trace`.

use std::path::PathBuf;
use std::sync::Arc;

use super::audit::{AuditFlags, audit};
use super::calibration::CalibrationFlags;
use super::failure::Failure;
use super::meter::metered;
use super::output::OutputFlags;
use super::picture::{PICTURE_HELP, PictureFlags};
use crate::detect::{Figure, follow};
use crate::geometry::{Pixel, Region};
use crate::trace::{Choice, Control, Controls, Hint, Marks};

pub const POINTS_HELP: &str = "Which points of a trace to give: all, input=PX, input-path=PX, output=STEP, \
    output-path=STEP, count=N, per-decade=N, at=X;X;... or fewest=PX";

const EXAMPLE: &str = "Example:
  unplot trace figure.png --x-ref 80,520=0 --x-ref 760,520=10 --y-ref 80,520=0 --y-ref 80,40=100 \\
    --start 80,328 --end 760,150 --points output=0.5";

#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Arguments {
    #[arg(help = PICTURE_HELP)]
    picture: PathBuf,
    /// Where the curve starts
    #[arg(long, value_name = "PX,PY", allow_hyphen_values = true)]
    start: Pixel,
    /// Which way to leave the start, in degrees anticlockwise from the right [default: the best way]
    #[arg(long, value_name = "DEGREES", value_parser = degrees, allow_hyphen_values = true)]
    start_direction: Option<f64>,
    /// Where the curve ends
    #[arg(long, value_name = "PX,PY", allow_hyphen_values = true)]
    end: Pixel,
    /// A clear place on the curve, which gives its colour [default: the start]
    #[arg(long, value_name = "PX,PY", allow_hyphen_values = true)]
    color_at: Option<Pixel>,
    /// Make the trace come to the first place and go straight to the second, or just pass one place
    #[arg(long = "hint", value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    hints: Vec<Hint>,
    /// Stay in this rectangle, or in a polygon of more corners
    #[arg(long, value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    within: Option<Region>,
    /// Disregard the ink in this rectangle or polygon
    #[arg(long, value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    ignore: Vec<Region>,
    #[arg(long, value_name = "CHOICE", help = POINTS_HELP)]
    points: Option<Choice>,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    calibration: CalibrationFlags,
    #[command(flatten)]
    audit: AuditFlags,
    #[command(flatten)]
    controls: ControlFlags,
    #[command(flatten)]
    output: OutputFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Trace controls, from 0 to 10 and usually 5")]
struct ControlFlags {
    #[arg(long, value_name = "N", value_parser = setting, help = Control::LookBack.effect())]
    look_back: Option<u8>,
    #[arg(long, value_name = "N", value_parser = setting, help = Control::BoxSize.effect())]
    box_size: Option<u8>,
    #[arg(long, value_name = "N", value_parser = setting, help = Control::LookAhead.effect())]
    look_ahead: Option<u8>,
    #[arg(long, value_name = "N", value_parser = setting, help = Control::Direction.effect())]
    direction: Option<u8>,
    #[arg(long, value_name = "N", value_parser = setting, help = Control::Tolerance.effect())]
    tolerance: Option<u8>,
    #[arg(long, value_name = "N", value_parser = setting, help = Control::Center.effect())]
    center: Option<u8>,
}

impl ControlFlags {
    fn over(&self, controls: Controls) -> Controls {
        let given = [self.look_back, self.box_size, self.look_ahead, self.direction, self.tolerance, self.center];
        let given = Control::ALL.into_iter().zip(given).filter_map(|(control, setting)| Some((control, setting?)));
        given.fold(controls, |controls, (control, setting)| controls.with(control, setting))
    }
}

fn setting(text: &str) -> Result<u8, String> {
    let setting = text.parse().ok().filter(|&setting| setting <= Control::MOST);
    setting.ok_or_else(|| format!("give a whole number from 0 to {}", Control::MOST))
}

fn degrees(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|degrees: &f64| degrees.is_finite()).ok_or("give a number of degrees")
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let calibration = output.completed(arguments.calibration).calibration()?;
    let profile = output.profile.clone().unwrap_or_default();
    let (mut document, picture) = arguments.source.open(&arguments.picture, |document| output.prepare(document))?;
    document.project().mapping(&calibration).map_err(Failure::usage)?;
    let marks = Marks {
        start: Some(arguments.start),
        direction: arguments.start_direction,
        end: Some(arguments.end),
        color_at: arguments.color_at,
        hints: arguments.hints,
        within: arguments.within,
        ignore: arguments.ignore,
    };
    let controls = arguments.controls.over(profile.controls);
    document.history.amend(|project| project.calibrations[0] = calibration);
    let (figure, project) = (Figure::new(Arc::new(picture)), document.project());
    let (traced, audit) = metered("tracing", |progress| {
        std::thread::scope(|scope| {
            let tracing = scope.spawn(|| follow(&figure, &marks, controls, progress));
            let audit = audit(project, &figure, &progress.part());
            (tracing.join().unwrap_or_else(|fault| std::panic::resume_unwind(fault)), audit)
        })
    });
    let traced = traced.map_err(Failure::failed)?;
    arguments.audit.take(&mut document, &audit?);
    document.history.amend(|project| {
        let series = &mut project.series[0];
        (series.marks, series.controls, series.choice) = (marks, controls, arguments.points.unwrap_or(profile.choice));
        series.set_trace(traced);
    });
    output.deliver(document, None)
}
