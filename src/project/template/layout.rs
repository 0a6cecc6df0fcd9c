//! Whether the template's axes hold for a picture.
//!
//! An axis that looks as in the template does. One that does not is read from its labels in both pictures. Where these
//! give another scale the references follow it, and where they cannot be read the doubt is kept as a warning.

use super::Template;
use super::margins::{Difference, Margins};
use crate::axes::{Axis, AxisReference, Calibration, Mode};
use crate::detect::reading::{Reading, Request};
use crate::detect::{self, Figure};
use crate::doubt::{Doubt, Subject};
use crate::geometry::Pixel;
use crate::number;
use crate::picture::Picture;
use crate::progress::Progress;
use crate::project::Project;
use crate::raster::magnification;

/// Two readings of one scale are at most this many pixels apart.
const SLACK: f64 = 0.75;
/// References that are this near to where the labels put their values are in the labels' units.
const UNIT_SLACK: f64 = 3.0;

/// An axis as its labels give it.
#[derive(Clone)]
struct Scale {
    ticks: [Pixel; 2],
    values: [f64; 2],
    is_log: bool,
}

/// Of the references that say something about this axis.
pub fn places_of(calibration: &Calibration, axis: Axis) -> Vec<Pixel> {
    let own: Vec<_> = calibration.references(axis).iter().filter_map(|reference| reference.at).collect();
    if calibration.mode == Mode::FourPoints && !own.is_empty() { own } else { calibration.places() }
}

fn middle(places: &[Pixel]) -> Pixel {
    places.iter().fold(Pixel::default(), |sum, &at| sum + at) * (1.0 / places.len().max(1) as f64)
}

impl Scale {
    fn of(calibration: &Calibration, axis: Axis) -> Option<Self> {
        let [first, second] = calibration.references(axis) else { return None };
        let is_log = ["loglog", if axis == Axis::X { "logx" } else { "logy" }].contains(&calibration.axes.as_str());
        let values = [first.value.parse().ok()?, second.value.parse().ok()?];
        Some(Self { ticks: [first.at?, second.at?], values, is_log })
    }

    /// Among the plots of a picture, that axis of the one which is nearest to this calibration, whose picture is
    /// `ratio` times smaller.
    fn nearest(read: &[Calibration], calibration: &Calibration, axis: Axis, ratio: Pixel) -> Option<Self> {
        let distance = |other: &&Calibration| {
            let apart = |axis| {
                let own = middle(&places_of(calibration, axis));
                Pixel::new(own.x * ratio.x, own.y * ratio.y).distance(middle(&places_of(other, axis)))
            };
            apart(Axis::X) + apart(Axis::Y)
        };
        Self::of(read.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?, axis)
    }

    fn way(&self) -> Pixel {
        (self.ticks[1] - self.ticks[0]).unit()
    }

    fn evenly(&self, value: f64) -> f64 {
        if self.is_log { value.ln() } else { value }
    }

    /// How far along the scale a place is, in its values or their logarithms.
    fn level(&self, at: Pixel) -> f64 {
        let [from, to] = self.values.map(|value| self.evenly(value));
        from + (to - from) * (at - self.ticks[0]).dot(self.way()) / self.ticks[0].distance(self.ticks[1])
    }

    fn place(&self, level: f64) -> Pixel {
        let [from, to] = self.values.map(|value| self.evenly(value));
        self.ticks[0].lerp(self.ticks[1], (level - from) / (to - from))
    }

    /// Whether it has the other's values within so many pixels of where that has them.
    fn agrees(&self, other: &Self, slack: f64) -> bool {
        let miss = |end: usize| (self.place(self.evenly(other.values[end])) - other.ticks[end]).dot(self.way()).abs();
        self.is_log == other.is_log && miss(0) <= slack && miss(1) <= slack
    }

    fn told(&self) -> String {
        let [first, second] = [0, 1].map(|end| format!("{} at {}", number::text(self.values[end]), self.ticks[end]));
        format!("{first} and {second}")
    }
}

impl Template {
    pub(super) fn fit_layout(
        &self,
        project: &mut Project,
        (picture, figure): (&Picture, &Figure),
        progress: &Progress,
    ) -> Result<(), String> {
        let [old, new] = [&*self.picture, picture].map(Picture::size);
        let ratio =
            Pixel::new(f64::from(new.width) / f64::from(old.width), f64::from(new.height) / f64::from(old.height));
        let mut reading: Option<Reading> = None;
        for index in self.used_calibrations() {
            let calibration = &self.project.calibrations[index];
            let mapping = self.project.mapping(calibration).map_err(|error| error.to_string())?;
            let margins = Margins::new(&self.project, calibration, &mapping, [&self.picture, picture]);
            let owner =
                if project.calibrations.len() > 1 { format!(" of {}", calibration.name) } else { String::new() };
            for axis in [Axis::X, Axis::Y] {
                let Some(Difference { at, is_in_lettering }) = margins.difference(axis) else { continue };
                let read = match &mut reading {
                    Some(read) => read,
                    none => none.insert(
                        detect::read(figure, &Request::default(), progress).map_err(|error| error.to_string())?,
                    ),
                };
                let name = format!("the {axis:?} axis{owner}");
                let before = Scale::nearest(self.labelled(progress), calibration, axis, Pixel::new(1.0, 1.0));
                let after = Scale::nearest(&calibrations(read), calibration, axis, ratio);
                match before.zip(after).filter(|_| margins.has_box() && !calibration.has_pieces(axis)) {
                    Some((before, after)) if before.agrees(&after, SLACK * magnification(picture.pixels())) => {
                        project.warn(is_in_lettering.then(|| {
                            format!(
                                "{name} has the template's scale, but its lettering differs at {at}: check its units"
                            )
                        }));
                    }
                    Some((before, after)) if before.is_log == after.is_log => {
                        follow(&mut project.calibrations[index], calibration, axis, [&before, &after]);
                        project.warn([format!(
                            "the layout is not the template's: {name} was taken from this picture's labels, which have {}",
                            after.told()
                        )]);
                        let is_about_it =
                            |doubt: &&Doubt| matches!(doubt.subject, Subject::Axis(_, own) if own == axis);
                        let doubts = read.doubts.iter().filter(is_about_it).cloned();
                        doubts.for_each(|doubt| project.keep(Doubt { subject: Subject::Axis(index, axis), ..doubt }));
                    }
                    Some((_, after)) => {
                        let kind = if after.is_log { "logarithmic" } else { "linear" };
                        return Err(format!("its layout is not the template's: {name} is {kind} here"));
                    }
                    None if old != new => {
                        return Err(format!(
                            "its layout is not the template's: it has {} x {} pixels, not {} x {}, and {name} could not be read",
                            new.width, new.height, old.width, old.height
                        ));
                    }
                    None => project.warn([format!(
                        "the layout may not be the template's: {name} looks different at {at} and could not be read, \
                         so its values may be wrong"
                    )]),
                }
            }
            let fitted = project.mapping(&project.calibrations[index]);
            fitted.map_err(|error| format!("its layout is not the template's: {error}"))?;
        }
        Ok(())
    }

    fn labelled(&self, progress: &Progress) -> &[Calibration] {
        let read = || detect::read(&Figure::new(self.picture.clone()), &Request::default(), progress);
        self.labelled.get_or_init(|| calibrations(&read().unwrap_or_default()))
    }
}

fn calibrations(reading: &Reading) -> Vec<Calibration> {
    reading.axes.iter().map(|axes| axes.calibration.clone()).collect()
}

/// Moves the references of the template's calibration `original` to where the labels now put their values.
fn follow(calibration: &mut Calibration, original: &Calibration, axis: Axis, [before, after]: [&Scale; 2]) {
    let moved = |at: Option<Pixel>| Some(after.place(before.level(at?)));
    if calibration.mode == Mode::ThreePoints {
        for (reference, old) in calibration.refs.iter_mut().zip(&original.refs) {
            let slide = |(at, to): (Pixel, Pixel)| at + after.way() * (to - at).dot(after.way());
            reference.at = reference.at.zip(moved(old.at)).map(slide);
        }
        return;
    }
    let is_plain = [&original.x_translator, &original.y_translator][axis as usize].is_empty();
    let has_same_units = is_plain && Scale::of(original, axis).is_some_and(|own| before.agrees(&own, UNIT_SLACK));
    for (end, reference) in calibration.references_mut(axis).iter_mut().enumerate() {
        if has_same_units {
            *reference = AxisReference { at: Some(after.ticks[end]), value: number::text(after.values[end]) };
        } else {
            reference.at = moved(reference.at);
        }
    }
}
