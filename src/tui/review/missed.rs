//! Adding what the reading missed, with one key for each marker, bar, box or stretch of line.

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;

use super::tags::{self, Tag, Typed};
use crate::detect::{self, Find, Missed};
use crate::picture::Color;
use crate::progress::Progress;
use crate::project::{Place, Project};
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::reading::figure;
use crate::tui::view::{Scene, Stroke};
use crate::tui::workbench::{points, series};

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Action, "missed", "Tag what is in no series; typing a tag adds it to the likest", look)
        .keys(&["Ctrl-t"])];

fn look(app: &mut App, _: &str) -> Outcome {
    let (figure, project) = (figure(app)?, app.project());
    app.calibrated()?;
    let (request, held) = (project.request(&Place::Plot(app.series_index())), project.held());
    let work = move |progress: &Progress| detect::missed(&figure, &request, &held, progress);
    app.jobs.run("looking for what was missed", work, |app, all| {
        let all = all?;
        if all.is_empty() {
            let [point, start, end] = ["point", "start", "end"].map(|line| app.key(line));
            return Err(
                format!("nothing more is seen: {point} adds a point, and {start} and {end} mark a curve").into()
            );
        }
        app.open(Adding { all, added: Vec::new(), typed: Typed::default() });
        Ok(())
    });
    Ok(())
}

struct Adding {
    all: Vec<Missed>,
    /// Indices into `all`, each with the project and the checkpoint from before it.
    added: Vec<(usize, Project, usize)>,
    typed: Typed,
}

enum Home {
    Likest,
    Series(usize),
    New,
}

impl Adding {
    /// One that is added keeps its name, so that the others do.
    fn tags(&self, app: &App) -> Vec<Tag<usize>> {
        let places = self.all.iter().enumerate().map(|(index, it)| (index, it.at, color(app)));
        let mut tags = tags::laid_out(app, places);
        tags.retain(|tag| self.added.iter().all(|added| added.0 != tag.of));
        tags
    }

    /// Gives the project with it, its series and its point.
    fn placed(&self, app: &mut App, mut project: Project, which: usize, home: Home) -> Outcome<Placed> {
        let (missed, like) = (&self.all[which], app.series_index().min(project.series.len() - 1));
        let home = match home {
            Home::Likest => project.home_of(missed, &*figure(app)?, project.series[like].calibration),
            Home::Series(index) => Some(index).filter(|&index| index < project.series.len()),
            Home::New => None,
        };
        let series = home.map_or_else(|| project.add_series("", like), Ok)?;
        let point = project.add_missed(missed, series, app.pyramid()?.picture())?;
        Ok(Placed { project, series, point })
    }

    fn add(&mut self, app: &mut App, which: usize) -> Outcome {
        let placed = self.placed(app, app.project().clone(), which, Home::Likest)?;
        self.added.push((which, app.project().clone(), app.document.history.checkpoint()));
        placed.take(app, &self.all[which])
    }

    /// The one that was added last goes to another series instead.
    fn send(&self, app: &mut App, home: Home) -> Outcome {
        let (which, before, checkpoint) = self.added.last().ok_or("type a tag first")?;
        let placed = self.placed(app, before.clone(), *which, home)?;
        app.document.history.roll_back(*checkpoint);
        placed.take(app, &self.all[*which])
    }
}

struct Placed {
    project: Project,
    series: usize,
    point: Option<usize>,
}

impl Placed {
    fn take(self, app: &mut App, missed: &Missed) -> Outcome {
        app.edit("add what was missed", |project| *project = self.project);
        app.selected_series = self.series;
        points::tick(app);
        match self.point {
            Some(index) => points::go_to(app, index)?,
            None => app.move_cursor(missed.at, Precision::Exact),
        }
        app.say(format!("added to {}", app.series().name));
        Ok(())
    }
}

fn color(app: &App) -> Color {
    app.preferences.cursor_color
}

impl Overlay for Adding {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        match tags::series_of(key, app) {
            Some(index) => self.send(app, Home::Series(index))?,
            None if app.keymap.line(key) == Some("series-new") => self.send(app, Home::New)?,
            None if Typed::is_for(key) => {
                if let Some(which) = self.typed.take(key, self.tags(app))? {
                    self.add(app, which)?;
                }
            }
            None => return self.typed.other_key(key, app),
        }
        Ok(Flow::Stay)
    }

    /// What is undone has its tag again.
    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        self.added.retain(|added| added.2 < app.document.history.checkpoint());
        Ok(Flow::Stay)
    }

    fn guide(&self, app: &App) -> String {
        if self.added.is_empty() {
            return format!("Type a tag to add what it points at  `{}` zooms in  `Esc` leaves", app.key("zoom in"));
        }
        let (digits, new) = (tags::digits(app), app.key("series-new"));
        format!("A tag adds more  {digits} to that series  `{new}` to a new one  `Backspace` undoes")
    }

    fn has_labels(&self) -> bool {
        true
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        let tags = self.tags(app);
        tags::clear_labels(scene);
        scene.strokes.extend(tags.iter().filter_map(|tag| match &self.all[tag.of].find {
            Find::Marker(_) => None,
            Find::Block { rect, .. } => Some(Stroke::closed(rect.corners().into(), color(app), ':')),
            Find::Line(_, trace) => Some(Stroke::new(trace.path.clone(), color(app), ':')),
        }));
        self.typed.draw(tags, scene);
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        series::draw_numbered(app, buffer);
    }
}
