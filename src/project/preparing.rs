//! A project's steps of preparation: running them, and keeping every mark on its ink when they change.

use std::sync::Arc;

use super::model::Traced;
use super::{Anchor, Corrections, Data, ErrorBar, Kept, Point, Project, Series};
use crate::axes::{Calibration, Layer, Needs};
use crate::doubt::{Kind, Subject};
use crate::geometry::{Pixel, Region, Size};
use crate::picture::Picture;
use crate::picture::prepare::{self, Draft, Prepared, Stage, StepError, Warp};
use crate::progress::Progress;
use crate::trace::{Hint, Marks};

/// Values that move by fewer pixels have not changed.
const HARMLESS_SHIFT: f64 = 0.05;
/// Of each series, to see whether its values change.
const SAMPLES: usize = 16;

impl Project {
    /// The picture that the marks refer to.
    pub fn prepared(&self, original: Picture, progress: &Progress) -> Result<Picture, String> {
        let prepared = self.run_own_steps(original, progress)?;
        if !self.prepare.map.change_to(prepared.map).is_still(prepared.picture.size()) {
            return Err("its steps no longer put the picture where the marks were placed on it \
                (opening the project in the interface moves the marks along)"
                .into());
        }
        Ok(Arc::unwrap_or_clone(prepared.picture))
    }

    /// For a picture other than the one that the marks were placed on. They refer to whatever the steps give.
    pub fn prepare_afresh(&mut self, original: Picture, progress: &Progress) -> Result<Picture, String> {
        let prepared = self.run_own_steps(original, progress)?;
        (self.prepare.map, self.picture.size) = (prepared.map, prepared.picture.size());
        self.keep_warnings_of(&prepared);
        Ok(Arc::unwrap_or_clone(prepared.picture))
    }

    /// In the place of those of earlier steps.
    fn keep_warnings_of(&mut self, prepared: &Prepared) {
        self.warnings.retain(|kept| !matches!(kept.kind, Kind::Preparation { .. }));
        prepared.warnings().for_each(|text| self.keep(Kind::Preparation { text }.about(Subject::Figure)));
    }

    fn run_own_steps(&self, original: Picture, progress: &Progress) -> Result<Prepared, String> {
        self.run_steps(&Arc::new(original), &self.prepare.drafts(), None, progress).map_err(|error| error.to_string())
    }

    /// Runs any steps with this project's definitions. See [`prepare::run`].
    pub fn run_steps(
        &self,
        original: &Arc<Picture>,
        drafts: &[Draft],
        earlier: Option<&[Stage]>,
        progress: &Progress,
    ) -> Result<Prepared, StepError> {
        prepare::run(original, drafts, earlier, &mut self.environment().interpreter(), progress)
    }

    /// The code of the definitions that some steps use.
    pub fn definitions_for(&self, steps: &[String]) -> Vec<String> {
        let (layers, mut needs) = (self.environment().layers, Needs::default());
        steps.iter().for_each(|step| needs.add_code(&layers, step, Layer::User));
        needs.found.iter().filter_map(|(kind, name, _)| layers.code(*kind, name)).collect()
    }

    /// Makes these steps the project's, and moves every position with its ink. Gives what a person should know of
    /// that. On an error nothing has changed.
    pub fn take_steps(&mut self, prepared: &Prepared) -> Result<Vec<String>, String> {
        let (change, size) = (self.prepare.map.change_to(prepared.map), prepared.picture.size());
        let mut mover = Mover { change, sizes: [self.picture.size, size], outside: 0 };
        let (mut moved, mut news) = (self.clone(), Vec::new());
        if mover.is_needed() {
            let calibrated = moved.calibrations.iter_mut().try_for_each(|calibration| mover.calibration(calibration));
            let done = calibrated.and_then(|()| moved.series.iter_mut().try_for_each(|series| mover.series(series)));
            let done =
                done.and_then(|()| mover.doubts(&mut moved.warnings).and(mover.corrections(&mut moved.corrections)));
            done.ok_or("these steps would put a mark beyond the horizon of the perspective")?;
            let shifts = self.series.iter().filter_map(|series| self.shift_of_values(series, &moved, change));
            news.extend(Some(shifts.fold(0.0, f64::max)).filter(|&shift| shift > HARMLESS_SHIFT).map(|shift| {
                format!("the values changed by up to {shift:.1} px: check that the picture is now square on")
            }));
            news.extend(match mover.outside {
                0 => None,
                1 => Some("a mark or point now lies outside the picture, and still counts".into()),
                count => Some(format!("{count} marks or points now lie outside the picture, and still count")),
            });
        }
        (moved.prepare, moved.picture.size) = (prepared.steps(), size);
        moved.keep_warnings_of(prepared);
        *self = moved;
        Ok(news)
    }

    /// How many pixels' worth a series' values differ in `moved`. Only a perspective changes them, or a turn of a map
    /// with a scale bar.
    fn shift_of_values(&self, series: &Series, moved: &Self, change: Warp) -> Option<f64> {
        let places = series.places();
        let [old, new] = [self, moved].map(|project| project.mapping(project.calibration_of(series)).ok());
        let (old, new) = (old?, new?);
        let shift = |&at: &Pixel| Some(new.pixel(old.value(at).ok()?).ok()?.distance(change.apply(at)?));
        places.iter().step_by(1 + places.len() / SAMPLES).chain(places.last()).filter_map(shift).reduce(f64::max)
    }
}

/// Each method gives `None` for a place that the new picture cannot hold.
struct Mover {
    change: Warp,
    /// Before and after.
    sizes: [Size; 2],
    outside: usize,
}

impl Mover {
    fn is_needed(&self) -> bool {
        self.sizes[0] != self.sizes[1] || !self.change.is_still(self.sizes[0])
    }

    fn place(&self, at: &mut Pixel) -> Option<()> {
        *at = self.change.apply(*at)?.rounded();
        Some(())
    }

    /// A place that someone would miss if it left the picture.
    fn mark(&mut self, at: &mut Pixel) -> Option<()> {
        let was_inside = self.sizes[0].contains(*at);
        self.place(at)?;
        self.outside += usize::from(was_inside && !self.sizes[1].contains(*at));
        Some(())
    }

    fn calibration(&mut self, calibration: &mut Calibration) -> Option<()> {
        calibration.marks_mut().try_for_each(|at| self.mark(at))?;
        calibration.perspective.iter_mut().flatten().try_for_each(|at| self.place(at))?;
        let plot = &mut calibration.plot;
        plot.frame.iter_mut().chain(&mut plot.legends).try_for_each(|region| self.region(region))
    }

    fn region(&self, region: &mut Region) -> Option<()> {
        *region = self.change.region(region)?;
        Some(())
    }

    fn doubts(&self, doubts: &mut [Kept]) -> Option<()> {
        doubts.iter_mut().try_for_each(|Kept { at, about, kind: _ }| {
            let point = if let Anchor::Point(point) = about { Some(point) } else { None };
            at.iter_mut().chain(point).try_for_each(|at| self.place(at))
        })
    }

    fn corrections(&self, Corrections { ignored, discarded, accepted, panel: _ }: &mut Corrections) -> Option<()> {
        ignored.iter_mut().try_for_each(|region| self.region(region))?;
        discarded.iter_mut().flat_map(|(_, places)| places).try_for_each(|at| self.place(at))?;
        self.doubts(accepted)
    }

    fn marks(&mut self, marks: &mut Marks) -> Option<()> {
        let Marks { start, direction, end, color_at, hints, within, ignore } = marks;
        if let Some(degrees) = direction {
            let from = start.unwrap_or_default();
            let way = self.change.apply(from + Pixel::toward(*degrees))? - self.change.apply(from)?;
            *degrees = ((libm::atan2(-way.y, way.x).to_degrees() * 1e3).round() / 1e3).rem_euclid(360.0) + 0.0;
        }
        let hints = hints.iter_mut().flat_map(|Hint { from, to }| [from, to]);
        [start, end, color_at].into_iter().flatten().chain(hints).try_for_each(|at| self.mark(at))?;
        within.iter_mut().chain(ignore).try_for_each(|region| self.region(region))
    }

    fn series(&mut self, series: &mut Series) -> Option<()> {
        let is_as_read = series.is_as_read();
        self.content(series)?;
        if is_as_read {
            series.note_as_read();
        }
        Some(())
    }

    fn content(&mut self, series: &mut Series) -> Option<()> {
        self.doubts(&mut series.warnings)?;
        self.marks(&mut series.marks)?;
        series.doubts.iter_mut().try_for_each(|doubt| self.place(&mut doubt.at))?;
        match &mut series.data {
            Data::Empty => Some(()),
            Data::Traced(traced) => {
                let (Traced { marks, path, controls: _ }, outside) = (Arc::make_mut(traced), self.outside);
                self.marks(marks)?;
                self.outside = outside;
                path.iter_mut().try_for_each(|at| self.place(at))
            }
            Data::Points(points) => points.iter_mut().try_for_each(|Point { at, y_error, x_error, more }| {
                more.iter_mut()
                    .flat_map(|it| Arc::make_mut(it).parts.values_mut())
                    .try_for_each(|at| self.place(at))?;
                [y_error, x_error].into_iter().flatten().try_for_each(|bar| match bar {
                    ErrorBar::Symmetric(end) => self.place(end),
                    ErrorBar::Asymmetric(high, low) => self.place(high).and(self.place(low)),
                })?;
                self.mark(at)
            }),
        }
    }
}
