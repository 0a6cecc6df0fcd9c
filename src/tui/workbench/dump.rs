//! The dump: a small box to drag points and hints from, and to drop them on.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, Widget};

use crate::tui::app::App;
use crate::tui::theme;

const SIZE: (u16, u16) = (7, 3);

/// Its middle, once it has been fetched.
#[derive(Default)]
struct Fetched(Option<Position>);

pub fn fetch(app: &mut App, to: Position) {
    app.state_mut::<Fetched>().0 = Some(to);
    app.preferences.dump = true;
}

/// Empty while it is hidden. At first it is in the picture's top right corner.
pub fn area(app: &App) -> Rect {
    let pane = app.viewport().area;
    let middle = app.state::<Fetched>().and_then(|fetched| fetched.0).unwrap_or(Position::new(pane.right(), pane.y));
    let whole = Rect::new(middle.x.saturating_sub(SIZE.0 / 2), middle.y.saturating_sub(SIZE.1 / 2), SIZE.0, SIZE.1);
    if app.preferences.dump && app.picture.is_some() { whole.clamp(pane) } else { Rect::ZERO }
}

pub fn draw(app: &App, buffer: &mut Buffer) {
    let (area, block) = (area(app), Block::bordered().title("dump"));
    Clear.render(area, buffer);
    Line::styled("(+)", theme::KEY).centered().render(block.inner(area), buffer);
    block.render(area, buffer);
}
