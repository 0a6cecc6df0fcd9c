//! Running steps off the drawing thread, and showing the picture that belongs to the project as it is now.

use std::sync::Arc;

use crate::picture::prepare::{Draft, Prepared, Stage, Warp};
use crate::picture::{Picture, Pyramid, Selection};
use crate::progress::Progress;
use crate::project::Project;
use crate::tui::app::{App, Outcome};
use crate::tui::view::Scene;

pub const PREPARING: &str = "preparing the picture";
/// Pictures are kept for undo until they, with those between their steps, have so many pixels.
const MOST_KEPT_PIXELS: usize = 80_000_000;

/// All that a prepared picture depends on.
#[derive(Clone, PartialEq)]
struct Recipe {
    source: (String, Selection),
    code: Vec<String>,
    definitions: Vec<String>,
}

impl Recipe {
    fn of(project: &Project, code: Vec<String>) -> Self {
        let source = (project.picture.hash.clone(), project.picture.selection.clone());
        Self { source, definitions: project.definitions_for(&code), code }
    }

    fn now(app: &App) -> Self {
        Self::of(app.project(), app.project().prepare.code.clone())
    }
}

/// A prepared picture, ready to show.
#[derive(Clone)]
pub struct Version {
    recipe: Recipe,
    original: Option<Arc<Picture>>,
    /// One that came with the file has no stages.
    pub prepared: Arc<Prepared>,
    pyramid: Arc<Pyramid>,
}

#[derive(Clone)]
pub struct Mishap {
    /// The index of the step at fault, if it is one.
    pub step: Option<usize>,
    pub cause: String,
    /// The same, with the step's number and code.
    pub told: String,
}

#[derive(Default)]
struct Showing {
    /// What the picture is, or was last tried for.
    recipe: Option<Recipe>,
    /// The one that was shown last is last.
    versions: Vec<Version>,
    /// Why the project's own steps give no picture.
    mishap: Option<Mishap>,
}

/// The version that the project's marks refer to.
pub fn shown(app: &App) -> Option<&Version> {
    let last = app.state::<Showing>()?.versions.last()?;
    app.picture.as_ref().is_some_and(|picture| Arc::ptr_eq(picture, &last.pyramid)).then_some(last)
}

pub fn stages(app: &App) -> &[Stage] {
    shown(app).map_or(&[], |version| &version.prepared.stages)
}

pub fn mishap(app: &App) -> Option<&Mishap> {
    app.state::<Showing>()?.mishap.as_ref()
}

/// The project's steps, each with the picture that its places are on.
pub fn drafts(app: &App) -> Vec<Draft> {
    let mut drafts = app.project().prepare.drafts();
    drafts.iter_mut().zip(stages(app)).for_each(|(draft, stage)| draft.placed_on = Some(stage.met));
    drafts
}

pub fn opened(app: &mut App) -> Outcome {
    *app.state_mut() = Showing::default();
    if app.picture.is_some() {
        adopt(app);
    } else if app.project().prepare == Default::default() {
        app.state_mut::<Showing>().recipe = Some(Recipe::now(app));
    }
    follow_project(app)
}

/// Takes a picture that came from elsewhere as that of the project.
fn adopt(app: &mut App) {
    let Some(pyramid) = app.picture.clone() else { return };
    let (recipe, picture) = (Recipe::now(app), pyramid.picture().clone());
    let original = recipe.code.is_empty().then(|| picture.clone());
    let prepared = Arc::new(Prepared { picture, map: app.project().prepare.map, stages: Vec::new() });
    let showing = app.state_mut::<Showing>();
    showing.recipe = Some(recipe.clone());
    showing.versions.push(Version { recipe, original, prepared, pyramid });
}

/// After undo, recovery or a change of a function, the picture may no longer be the project's.
pub fn follow_project(app: &mut App) -> Outcome {
    if app.picture.is_some() && shown(app).is_none() {
        adopt(app);
    }
    let (recipe, map) = (Recipe::now(app), app.project().prepare.map);
    let fits = |version: &Version| version.recipe == recipe && version.prepared.map == map;
    let is_tried = app.picture.is_none() && app.state_mut::<Showing>().recipe.as_ref() == Some(&recipe);
    if app.opened_file.is_none() || is_tried || shown(app).is_some_and(fits) {
        return Ok(());
    }
    match app.state_mut::<Showing>().versions.iter().rfind(|version| fits(version)).cloned() {
        Some(version) => show(app, version),
        None => {
            // Better none than one that the marks do not belong on.
            app.picture = None;
            app.picture_changed();
            app.state_mut::<Showing>().recipe = Some(recipe);
            run_own_steps(app);
        }
    }
    Ok(())
}

/// The pane needs to know what each step met.
pub fn learn_stages(app: &mut App) {
    if app.picture.is_none() || stages(app).len() != app.project().prepare.code.len() {
        run_own_steps(app);
    }
}

fn run_own_steps(app: &mut App) {
    start(app, app.project().prepare.drafts(), |app, result| {
        let version = result.map_err(|mishap| {
            app.state_mut::<Showing>().mishap.insert(mishap).told.clone() + "; the points can still be exported"
        })?;
        if version.prepared.map != app.project().prepare.map {
            let mut project = app.project().clone();
            project.take_steps(&version.prepared)?;
            app.document.history.amend(|present| *present = project);
            app.warn("the steps now place the picture differently, and the marks were moved along: check them");
        }
        show(app, version);
        Ok(())
    });
    app.jobs.wait_for(PREPARING);
}

/// Makes these steps the project's once they have run, in one step of undo. Keys wait for it.
pub fn change(app: &mut App, label: &'static str, drafts: Vec<Draft>) {
    start(app, drafts, move |app, result| {
        let version = result.map_err(|mishap| mishap.told)?;
        let known = app.project().prepare.code.len().min(version.prepared.stages.len());
        let news = take(app, label, version)?;
        let remarks: Vec<_> = stages(app)[known..].iter().filter_map(|stage| stage.remark.clone()).collect();
        remarks.into_iter().for_each(|it| if it.is_warning { app.warn(it.text) } else { app.say(it.text) });
        news.into_iter().for_each(|text| app.warn(text));
        Ok(())
    });
    app.jobs.wait_for(PREPARING);
}

/// Gives what that did to the marks and values.
pub fn take(app: &mut App, label: &str, version: Version) -> Result<Vec<String>, String> {
    let news = app.edit(label, |project| project.take_steps(&version.prepared))?;
    show(app, version);
    Ok(news)
}

/// Runs steps in the background, in the place of any that are running.
pub fn start(
    app: &mut App,
    drafts: Vec<Draft>,
    finish: impl FnOnce(&mut App, Result<Version, Mishap>) -> Outcome + 'static,
) {
    let project = app.project().clone();
    let source = Recipe::now(app).source;
    let versions =
        || app.state::<Showing>().into_iter().flat_map(|it| &it.versions).filter(|it| it.recipe.source == source);
    let original = versions().find_map(|version| version.original.clone());
    let last = versions().next_back().filter(|last| last.recipe == Recipe::of(&project, last.recipe.code.clone()));
    let last = last.map(|version| version.prepared.clone());
    let work = move |progress: &Progress| {
        let unread = |cause: String| Mishap { step: None, told: cause.clone(), cause };
        let original = match original {
            Some(original) => original,
            None => Arc::new(project.original_picture().map_err(|error| unread(error.to_string()))?),
        };
        let earlier = last.as_ref().map_or(&[][..], |last| &last.stages);
        let prepared = project.run_steps(&original, &drafts, Some(earlier), progress);
        let prepared = prepared.map_err(|error| Mishap {
            step: Some(error.index),
            told: error.to_string(),
            cause: error.cause,
        })?;
        let (recipe, pyramid) = (Recipe::of(&project, prepared.steps().code), Pyramid::new(prepared.picture.clone()));
        Ok(Version { recipe, original: Some(original), prepared: Arc::new(prepared), pyramid: Arc::new(pyramid) })
    };
    app.jobs.start(PREPARING, work, finish);
}

/// The cursor stays on its ink too.
pub fn show(app: &mut App, version: Version) {
    let showing = app.state_mut::<Showing>();
    let change =
        showing.versions.last().map_or(Warp::default(), |last| last.prepared.map.change_to(version.prepared.map));
    (showing.recipe, showing.mishap) = (Some(version.recipe.clone()), None);
    showing.versions.retain(|kept| kept.recipe != version.recipe);
    let (pyramid, mut pixels) = (version.pyramid.clone(), 0);
    let cost = |kept: &Version| kept.prepared.picture.pixels().len() / 3 * (kept.prepared.stages.len() + 2);
    let kept = showing.versions.iter().rev().take_while(|kept| {
        pixels += cost(kept);
        pixels <= MOST_KEPT_PIXELS
    });
    let dropped = showing.versions.len() - kept.count();
    showing.versions.drain(..dropped);
    showing.versions.push(version);
    app.picture = Some(pyramid);
    let [cursor, center] = [app.aim.cursor, app.aim.center].map(|at| change.apply(at).unwrap_or(at));
    app.move_cursor(cursor, app.aim.precision);
    app.aim.center = center;
    app.picture_changed();
}

/// The edge of what is selected after this step.
pub fn outline(app: &App, step: usize, scene: &mut Scene) {
    let Some((version, stage)) = shown(app).zip(stages(app).get(step)) else { return };
    let dots = stage.outline.iter().filter_map(|&at| version.prepared.map.apply(at));
    scene.dots.extend(dots.map(|at| (at, app.preferences.region_color)));
}
