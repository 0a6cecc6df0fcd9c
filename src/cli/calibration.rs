//! The flags that calibrate the axes.

use super::failure::Failure;
use crate::axes::{Axis, AxisReference, Calibration, Library, Mode, Reference, split_pair};
use crate::geometry::Pixel;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Calibration")]
pub struct CalibrationFlags {
    /// The axes system: linear, logx, logy, loglog, polar-deg, ... (`unplot dtc --list` names them all) [default: linear]
    #[arg(long, value_name = "NAME")]
    axes: Option<String>,
    /// A place with both its values, three times. Write X;Y for values that hold commas
    #[arg(long = "ref", value_name = "PX,PY=X,Y", value_parser = reference, allow_hyphen_values = true)]
    refs: Vec<Reference>,
    /// A place on the X axis with its value: twice, or more for an axis in pieces
    #[arg(long = "x-ref", value_name = "PX,PY=X", value_parser = axis_reference, allow_hyphen_values = true)]
    x_refs: Vec<AxisReference>,
    /// A place on the Y axis with its value: twice, or more for an axis in pieces
    #[arg(long = "y-ref", value_name = "PX,PY=Y", value_parser = axis_reference, allow_hyphen_values = true)]
    y_refs: Vec<AxisReference>,
    /// The two edges of a gap in a broken X axis, which lies between two references
    #[arg(long = "x-gap", value_name = "PX,PY:PX,PY", value_parser = gap, allow_hyphen_values = true)]
    x_gaps: Vec<[Pixel; 2]>,
    /// The same for the Y axis
    #[arg(long = "y-gap", value_name = "PX,PY:PX,PY", value_parser = gap, allow_hyphen_values = true)]
    y_gaps: Vec<[Pixel; 2]>,
    /// The corners of the frame on a page that was photographed at a slant, clockwise from the top left
    #[arg(long, value_name = "PX,PY:PX,PY:PX,PY:PX,PY", value_parser = corners, allow_hyphen_values = true)]
    frame: Option<[Pixel; 4]>,
    /// How X values are typed and written: date, datetime, time, day-month or your own, as in date:d/M/yyyy
    #[arg(long, value_name = "NAME[:FORMAT]")]
    x_translator: Option<String>,
    /// The same for Y values
    #[arg(long, value_name = "NAME[:FORMAT]")]
    y_translator: Option<String>,
}

impl CalibrationFlags {
    /// Takes from a profile's calibration what the flags leave open. Tells whether that includes the references.
    pub fn fill_from(&mut self, profile: &Calibration) -> bool {
        let given = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
        self.axes = self.axes.take().or(given(&profile.axes));
        self.x_translator = self.x_translator.take().or(given(&profile.x_translator));
        self.y_translator = self.y_translator.take().or(given(&profile.y_translator));
        let borrows = self.refs.is_empty() && self.x_refs.is_empty() && self.y_refs.is_empty() && profile.has_places();
        self.frame = self.frame.or(profile.perspective.filter(|_| borrows));
        match profile.mode {
            _ if !borrows => {}
            Mode::ThreePoints => self.refs = profile.refs.to_vec(),
            Mode::FourPoints => {
                (self.x_refs, self.y_refs) = (profile.x_refs.to_vec(), profile.y_refs.to_vec());
                for (own, axis) in [(&mut self.x_gaps, Axis::X), (&mut self.y_gaps, Axis::Y)] {
                    if own.is_empty() {
                        own.extend(profile.gaps(axis));
                    }
                }
            }
        }
        borrows
    }

    /// None if the flags say nothing.
    pub fn optional(self) -> Result<Option<Calibration>, Failure> {
        let has_references = self.refs.len() + self.x_refs.len() + self.y_refs.len() > 0;
        let has_choices = self.axes.as_ref().is_some_and(|axes| *axes != Calibration::default().axes)
            || self.x_translator.is_some()
            || self.y_translator.is_some()
            || self.frame.is_some()
            || self.x_gaps.len() + self.y_gaps.len() > 0;
        (has_references || has_choices).then(|| self.of_one_axis_or_both()).transpose()
    }

    /// For bars, whose categories need no references.
    pub fn of_one_axis_or_both(mut self) -> Result<Calibration, Failure> {
        if self.refs.is_empty() && self.x_refs.is_empty() != self.y_refs.is_empty() {
            let missing = if self.x_refs.is_empty() { &mut self.x_refs } else { &mut self.y_refs };
            missing.resize(2, AxisReference::default());
        }
        self.calibration()
    }

    pub fn calibration(self) -> Result<Calibration, Failure> {
        let counts = (self.refs.len(), self.x_refs.len(), self.y_refs.len());
        let (x_translator, y_translator) =
            (self.x_translator.unwrap_or_default(), self.y_translator.unwrap_or_default());
        let axes = self.axes.unwrap_or(Calibration::default().axes);
        // Whether a system of the user's has a scale bar shows later, when the references are used.
        let may_have_scale_bar = Library::built_in().system(&axes).is_none_or(|system| system.scale_bar);
        let (x_gaps, y_gaps, perspective) = (self.x_gaps, self.y_gaps, self.frame);
        let mut given =
            Calibration { axes, x_translator, y_translator, x_gaps, y_gaps, perspective, ..Default::default() };
        given.set_references(Axis::X, self.x_refs);
        given.set_references(Axis::Y, self.y_refs);
        match (counts, self.refs.try_into()) {
            ((_, 0, 0), _) if given.is_in_pieces() => Err(Failure::usage("a gap needs --x-ref and --y-ref")),
            ((_, 0, 0), Ok(refs)) => Ok(Calibration { mode: Mode::ThreePoints, refs, ..given }),
            ((0, 2.., 2..), _) => Ok(given),
            ((0, 2, 0), _) if may_have_scale_bar => Ok(given),
            ((refs, xs, ys), ..) => Err(Failure::Usage(format!(
                "give --ref three times, or --x-ref and --y-ref at least twice each (found {refs} --ref, {xs} --x-ref and {ys} --y-ref)"
            ))),
        }
    }
}

fn gap(text: &str) -> Result<[Pixel; 2], String> {
    let (first, second) = text.split_once(':').ok_or("write the position of one edge, then `:`, then the other")?;
    Ok([first.parse()?, second.parse()?])
}

fn corners(text: &str) -> Result<[Pixel; 4], String> {
    let corners = text.split(':').map(str::parse).collect::<Result<Vec<Pixel>, _>>()?;
    corners.try_into().map_err(|_| "write the positions of four corners, with `:` between them".into())
}

fn placed(text: &str) -> Result<(Option<Pixel>, &str), String> {
    let (at, value) = text.split_once('=').ok_or("write the position, then `=`, then the value")?;
    Ok((Some(at.parse()?), value.trim()))
}

fn reference(text: &str) -> Result<Reference, String> {
    let (at, values) = placed(text)?;
    split_pair(values).map(|(x, y)| Reference { at, x, y })
}

fn axis_reference(text: &str) -> Result<AxisReference, String> {
    placed(text).map(|(at, value)| AxisReference { at, value: value.into() })
}
