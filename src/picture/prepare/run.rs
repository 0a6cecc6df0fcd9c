//! Running a list of steps.

use std::fmt;
use std::sync::Arc;

use super::canvas::{Canvas, Remark};
use super::host::Easel;
use super::warp::Warp;
use super::written::{carried, is_on, is_self_contained};
use super::{Steps, regions};
use crate::dtc::{self, Machine, Program};
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::progress::Progress;

pub const MOST_STEPS: usize = 1_000;
/// Of all the pictures between steps that a run keeps for the next.
const MOST_KEPT_PIXELS: usize = 60_000_000;
const WARNING_START: &str = "preparing the picture, step ";

/// An interpreter that knows the user's definitions.
pub trait Runner {
    fn machine(&mut self) -> &mut Machine;
    fn run(&mut self, program: &Program) -> Result<(), dtc::Error>;
}

/// A step that is to run.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub code: String,
    /// The picture that its places were written for. If it now meets another, they move with their ink.
    pub placed_on: Option<Warp>,
}

impl From<String> for Draft {
    fn from(code: String) -> Self {
        Self { code, placed_on: None }
    }
}

/// A step that has run.
#[derive(Clone)]
pub struct Stage {
    pub code: String,
    /// From the original's positions to those that it met.
    pub met: Warp,
    pub remark: Option<Remark>,
    /// The edge of what is selected after it, in the original's positions.
    pub outline: Arc<Vec<Pixel>>,
    result: Option<Canvas>,
}

pub struct Prepared {
    pub picture: Arc<Picture>,
    /// From the original's positions to this picture's.
    pub map: Warp,
    pub stages: Vec<Stage>,
}

impl Prepared {
    pub fn steps(&self) -> Steps {
        Steps { code: self.stages.iter().map(|stage| stage.code.clone()).collect(), map: self.map }
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let remarks =
            (1..).zip(&self.stages).filter_map(|(number, stage)| Some((number, stage, stage.remark.as_ref()?)));
        let warnings = remarks.filter(|(.., remark)| remark.is_warning);
        warnings.map(|(number, stage, remark)| {
            format!("{WARNING_START}{number}, `{}`: {}", brief(&stage.code), remark.text)
        })
    }

    /// Whether some run of steps gave this warning, which a file holds as text alone.
    pub fn is_own(warning: &str) -> bool {
        warning.starts_with(WARNING_START)
    }
}

#[derive(Debug, thiserror::Error)]
pub struct StepError {
    pub index: usize,
    code: String,
    pub cause: String,
}

impl fmt::Display for StepError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "step {}, `{}`: {}", self.index + 1, brief(&self.code), self.cause)
    }
}

fn brief(code: &str) -> String {
    let line = code.lines().next().unwrap_or_default();
    let start: String = line.chars().take(40).collect();
    if start == code { start } else { start + "..." }
}

/// `earlier` is for someone who watches and will change the steps: the stages of the last run on this picture with
/// these definitions, if any. What they have in common with this run is not done again.
pub fn run(
    original: &Arc<Picture>,
    drafts: &[Draft],
    earlier: Option<&[Stage]>,
    runner: &mut impl Runner,
    progress: &Progress,
) -> Result<Prepared, StepError> {
    let failed = |index: usize, cause: String| StepError { index, code: drafts[index].code.clone(), cause };
    if drafts.len() > MOST_STEPS {
        return Err(failed(MOST_STEPS, format!("there may be at most {MOST_STEPS} steps")));
    }
    let mut stages = common_start(drafts, earlier.unwrap_or_default()).to_vec();
    if drafts.is_empty() {
        return Ok(Prepared { picture: original.clone(), map: Warp::default(), stages });
    }
    let resumed = stages.last().and_then(|stage| stage.result.clone());
    let start =
        resumed.map_or_else(|| Canvas::new(original, progress), |it| Canvas { progress: progress.clone(), ..it });
    let easel = Easel::new(start, runner.machine());
    for (index, draft) in drafts.iter().enumerate().skip(stages.len()) {
        let (met, size, selected) = {
            let canvas = easel.canvas();
            (canvas.warp, canvas.size(), canvas.selected.clone())
        };
        let change = draft.placed_on.map(|before| before.change_to(met)).filter(|change| !change.is_still(size));
        let code = change.and_then(|change| carried(&draft.code, &change)).unwrap_or_else(|| draft.code.clone());
        let ran = Program::parse(&format!("step {}", index + 1), &code).and_then(|program| runner.run(&program));
        ran.map_err(|error| failed(index, cause(&error, &code)))?;
        progress
            .reach((index + 1) as f32 / drafts.len() as f32)
            .map_err(|stopped| failed(index, stopped.to_string()))?;
        let mut canvas = easel.canvas();
        let remark = canvas.remark.take();
        let outline = match stages.last() {
            _ if earlier.is_none() => Arc::default(),
            Some(last) if selected.as_ref().map(Arc::as_ptr) == canvas.selected.as_ref().map(Arc::as_ptr) => {
                last.outline.clone()
            }
            _ => Arc::new(regions::outline(&canvas)),
        };
        stages.push(Stage { code, met, remark, outline, result: earlier.map(|_| canvas.clone()) });
        forget_oldest(&mut stages);
    }
    let mut canvas = easel.canvas();
    let pixels = Arc::unwrap_or_clone(std::mem::take(&mut canvas.pixels));
    let corner = canvas.warp.inverse().apply(Pixel::default());
    let corner = corner.filter(|at| at.x.fract() == 0.0 && at.y.fract() == 0.0 && canvas.warp == Warp::shift(-*at));
    let changed = Picture::new(pixels).filter(|_| drafts.iter().any(|draft| is_on(&draft.code)));
    let changed = changed.map(|picture| match corner {
        Some(corner) => picture.cut_from(original, corner),
        None => picture,
    });
    Ok(Prepared { picture: changed.map_or_else(|| original.clone(), Arc::new), map: canvas.warp, stages })
}

/// One line of code is shown with the step. In anything longer, or in a function, the place is told.
fn cause(error: &dtc::Error, code: &str) -> String {
    let is_at_hand = !code.contains('\n') && error.source_name().is_none_or(|name| name.starts_with("step "));
    if is_at_hand { error.message().into() } else { error.to_string() }
}

/// The stages that need not run again, up to one whose result was kept.
fn common_start<'a>(drafts: &[Draft], earlier: &'a [Stage]) -> &'a [Stage] {
    let is_same = |(draft, stage): &(&Draft, &Stage)| {
        draft.code == stage.code && draft.placed_on.is_none_or(|it| it == stage.met) && is_self_contained(&stage.code)
    };
    let common = &earlier[..drafts.iter().zip(earlier).take_while(is_same).count()];
    &common[..common.iter().rposition(|stage| stage.result.is_some()).map_or(0, |last| last + 1)]
}

fn forget_oldest(stages: &mut [Stage]) {
    let mut kept = 0;
    for stage in stages.iter_mut().rev() {
        kept += stage.result.as_ref().map_or(0, |canvas| canvas.pixels.len() / 3);
        stage.result.take_if(|_| kept > MOST_KEPT_PIXELS);
    }
}
