//! Picking any series by its number, or any point by its tag.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;

use super::tags::{self, Tag, Typed};
use super::{adjusting, wholes};
use crate::project::Data;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::keys;
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::view::Scene;
use crate::tui::workbench::series;

/// Where more points are in view, only those of the series at hand have tags.
const MOST_TAGS: usize = 60;

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Edit, "pick", "Pick a series by its number or a point by its tag, to correct it", open)
        .keys(&["Ctrl-g"])];

fn open(app: &mut App, _: &str) -> Outcome {
    app.pyramid()?;
    app.open(Picking::default());
    Ok(())
}

/// After a point has left the series at hand, for the next one of it.
pub fn resume(app: &mut App) -> Flow {
    app.open(Picking { is_narrowed: true, ..Picking::default() });
    Flow::Close
}

#[derive(Default)]
struct Picking {
    typed: Typed,
    /// Whether a series has been picked, so that only its points have tags.
    is_narrowed: bool,
    is_merging: bool,
}

impl Picking {
    /// Each is of a series and a point.
    fn tags(&self, app: &App) -> Vec<Tag<(usize, usize)>> {
        let (viewport, mut places) = (app.viewport(), Vec::new());
        for (index, series) in app.shown_series() {
            let Data::Points(points) = &series.data else { continue };
            let in_view = points.iter().enumerate().filter(|(_, point)| viewport.cell_of(point.at).is_some());
            places.extend(in_view.map(|(point, it)| ((index, point), it.at, series::color(app, series))));
        }
        if self.is_narrowed || places.len() > MOST_TAGS {
            places.retain(|((series, _), ..)| *series == app.series_index());
        }
        tags::laid_out(app, places.into_iter())
    }
}

impl Overlay for Picking {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let is_merging = std::mem::take(&mut self.is_merging);
        match (tags::series_of(key, app), keys::typed(key)) {
            (Some(index), _) if is_merging => wholes::merge(app, app.series_index(), index)?,
            _ if is_merging => {}
            (Some(index), _) => {
                self.is_narrowed = true;
                series::work_on(app, index)?;
            }
            _ if matches!(app.keymap.line(key), Some("series next" | "series previous")) => {
                self.is_narrowed = true;
                return Ok(Flow::Pass);
            }
            (_, Some('D')) => series::delete(app, app.series_index())?,
            (_, Some('A')) => app.execute("other-axis")?,
            (_, Some('M')) => self.is_merging = true,
            _ if key.code == KeyCode::Enter => return adjusting::open(app).map(|()| Flow::Close),
            _ if Typed::is_for(key) => {
                if let Some((series, point)) = self.typed.take(key, self.tags(app))? {
                    return adjusting::open_at(app, series, point).map(|()| Flow::Close);
                }
            }
            _ => return self.typed.other_key(key, app),
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, app: &App) -> String {
        match (self.is_merging, tags::digits(app)) {
            (true, digits) => format!("Merge it into series {digits}  `Esc` cancels"),
            (_, digits) => {
                let axis = app.project().other_axis_for(app.series_index()).map_or("", |_| "  `A` other axis");
                format!("A tag picks a point, {digits} a series  `D` deletes it  `M` merges it{axis}")
            }
        }
    }

    fn has_labels(&self) -> bool {
        true
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        tags::clear_labels(scene);
        series::pin_numbers(app, scene);
        self.typed.draw(self.tags(app), scene);
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        series::draw_numbered(app, buffer);
    }
}
