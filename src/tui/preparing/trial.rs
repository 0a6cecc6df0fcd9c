//! Trying out one step. Each try is put in the project, so that marks, readout and loupe all show its effect, and
//! takes the place of the last in the history.

use std::cell::RefCell;
use std::rc::Rc;

use ratatui::style::Style;

use super::showing::{self, PREPARING, Version};
use crate::picture::prepare::{Draft, switched};
use crate::tui::app::App;
use crate::tui::overlays::Flow;
use crate::tui::theme;

/// What the try did to the marks and values, or what went wrong. `None` while that is not known.
type Verdict = Rc<RefCell<Option<Result<Vec<String>, String>>>>;

pub struct Trial {
    pub index: usize,
    is_new: bool,
    checkpoint: usize,
    before: Option<Version>,
    /// The other steps.
    others: Vec<Draft>,
    tried: Vec<Draft>,
    verdict: Verdict,
    is_accepted: bool,
}

impl Trial {
    /// Of the step at this index, or of a new one there.
    pub fn begin(app: &App, index: usize, is_new: bool) -> Self {
        let (tried, before) = (showing::drafts(app), showing::shown(app).cloned());
        let mut others = tried.clone();
        others.drain(index..index + usize::from(!is_new));
        let verdict = Rc::new(RefCell::new(before.as_ref().map(|_| Ok(Vec::new()))));
        let checkpoint = app.document.history.checkpoint();
        Self { index, is_new, checkpoint, before, others, tried, verdict, is_accepted: false }
    }

    pub fn try_code(&mut self, app: &mut App, steps: Vec<String>) {
        let mut drafts = self.others.clone();
        drafts.splice(self.index..self.index, steps.into_iter().map(Draft::from));
        self.run(app, drafts);
    }

    /// Shows the picture that the step meets. The later ones are only switched off, so a crash loses none.
    pub fn show_before(&mut self, app: &mut App) {
        let mut drafts = self.others.clone();
        if !self.is_new {
            drafts.insert(self.index, self.tried[self.index].clone());
        }
        drafts[self.index..].iter_mut().for_each(|draft| draft.code = switched(&draft.code, false));
        self.run(app, drafts);
        app.jobs.wait_for(PREPARING);
    }

    fn run(&mut self, app: &mut App, drafts: Vec<Draft>) {
        let is_known = self.verdict.borrow().is_some() || app.jobs.is_running(PREPARING);
        if is_known && drafts.iter().map(|it| &it.code).eq(self.tried.iter().map(|it| &it.code)) {
            return;
        }
        (self.tried, self.verdict) = (drafts.clone(), Verdict::default());
        let (verdict, checkpoint, index) = (self.verdict.clone(), self.checkpoint, self.index);
        let label = if self.is_new { "add a step" } else { "change a step" };
        showing::start(app, drafts, move |app, result| {
            let version = result.map_err(|mishap| if mishap.step == Some(index) { mishap.cause } else { mishap.told });
            let taken = version.and_then(|version| {
                app.document.history.roll_back(checkpoint);
                showing::take(app, label, version)
            });
            verdict.replace(Some(taken));
            Ok(())
        });
    }

    /// Keys wait until the last try has run. Then [`Trial::tick`] closes, unless it failed.
    pub fn accept(&mut self, app: &mut App) {
        self.run(app, self.tried.clone());
        app.jobs.wait_for(PREPARING);
        self.is_accepted = true;
    }

    pub fn tick(&mut self, app: &mut App) -> Flow {
        if app.jobs.is_running(PREPARING) || !std::mem::take(&mut self.is_accepted) {
            return Flow::Stay;
        }
        match self.verdict.borrow().clone() {
            Some(Ok(news)) => {
                news.into_iter().for_each(|text| app.warn(text));
                return Flow::Close;
            }
            Some(Err(cause)) => app.report(Err(cause.into())),
            None => {}
        }
        Flow::Stay
    }

    /// Whether the picture is that of the last try, or why not.
    pub fn outcome(&self) -> Result<(), String> {
        self.verdict.borrow().clone().unwrap_or_else(|| Err("the step is left as it was".into())).map(drop)
    }

    pub fn cancel(&mut self, app: &mut App) -> Flow {
        app.jobs.stop(PREPARING);
        if app.document.history.checkpoint() != self.checkpoint {
            app.document.history.roll_back(self.checkpoint);
            self.before.take().into_iter().for_each(|version| showing::show(app, version));
        }
        Flow::Close
    }

    /// A line on how the last try went.
    pub fn status(&self, app: &App) -> (String, Style) {
        let remark = showing::stages(app).get(self.index).and_then(|stage| stage.remark.as_ref());
        match (&*self.verdict.borrow(), remark) {
            (None, _) => (if app.jobs.is_running(PREPARING) { "working..." } else { "" }.into(), theme::FAINT),
            (Some(Err(cause)), _) => (cause.clone(), theme::ERROR),
            (_, Some(remark)) => (remark.text.clone(), if remark.is_warning { theme::WARNING } else { theme::GOOD }),
            _ => Default::default(),
        }
    }
}
