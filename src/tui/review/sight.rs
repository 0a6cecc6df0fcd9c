//! Two ways to judge a reading: one series alone, and the figure without all that the series explain.

use std::sync::Arc;

use crate::picture::Pyramid;
use crate::project::Series;
use crate::project::check::unexplained;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::view::{Scene, Stroke};

const RUBBING: &str = "rubbing out the series";

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::View, "alone", "Show only the series at hand, or all again", |app, _| {
        app.state_mut::<Sight>().is_alone ^= true;
        let is_alone = app.state_mut::<Sight>().is_alone;
        app.say(if is_alone {
            format!("only the series at hand shows; {} goes to the next", app.key("series next"))
        } else {
            "all series show".into()
        });
        Ok(())
    })
    .keys(&["\""]),
    Command::new(Menu::View, "unexplained", "Flip between the figure and what no series explains of it", flip)
        .keys(&["Ctrl-u"]),
];

#[derive(Default)]
struct Sight {
    is_alone: bool,
    /// While it is on: what is left of the figure, and the revision that this was last asked for.
    rest: Option<(Option<Arc<Pyramid>>, Option<u64>)>,
}

impl App {
    /// Those that are drawn, with their indices. None is drawn over what they leave unexplained.
    pub fn shown_series(&self) -> impl Iterator<Item = (usize, &Series)> {
        let (is_alone, is_rest) = self.state::<Sight>().map_or((false, false), |it| (it.is_alone, it.rest.is_some()));
        let shows = move |(index, series): &(usize, &Series)| {
            if is_alone { *index == self.series_index() } else { series.visible }
        };
        self.project().series.iter().enumerate().filter(move |series| !is_rest && shows(series))
    }
}

pub fn forget(app: &mut App) -> Outcome {
    app.jobs.stop(RUBBING);
    *app.state_mut() = Sight::default();
    Ok(())
}

fn flip(app: &mut App, _: &str) -> Outcome {
    app.pyramid()?;
    if app.state_mut::<Sight>().rest.take().is_none() {
        app.state_mut::<Sight>().rest = Some((None, None));
        app.say(format!("this is what no series explains; {} shows the figure again", app.key("unexplained")));
    }
    Ok(())
}

pub fn update(app: &mut App) -> Outcome {
    let revision = app.document.history.revision();
    let Some((_, asked)) = &mut app.state_mut::<Sight>().rest else { return Ok(()) };
    if asked.replace(revision) == Some(revision) {
        return Ok(());
    }
    let (project, picture) = (app.project().clone(), app.pyramid()?.picture().clone());
    let work = move |_: &_| Arc::new(Pyramid::new(Arc::new(unexplained(&project, &picture))));
    app.jobs.start(RUBBING, work, |app, rest| {
        app.state_mut::<Sight>().rest.iter_mut().for_each(|(shown, _)| *shown = Some(rest.clone()));
        Ok(())
    });
    Ok(())
}

pub fn decorate(app: &App, scene: &mut Scene) {
    if let Some(Sight { rest: Some((Some(rest), _)), .. }) = app.state() {
        scene.picture = Some(rest.clone());
    }
    let ignored = app.project().corrections.ignored.iter().filter(|_| app.preferences.indicators);
    scene.strokes.extend(ignored.map(|region| Stroke::closed(region.outline(), app.preferences.region_color, ':')));
}
