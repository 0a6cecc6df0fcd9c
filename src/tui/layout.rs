//! Where each part of the screen is.

use ratatui::layout::{Constraint, Layout, Rect};

use super::app::App;

/// The panes include their frames. A hidden one is empty.
#[derive(Clone, Copy, Debug)]
pub struct Areas {
    pub title: Rect,
    /// The picture with the column beside it.
    pub body: Rect,
    pub picture: Rect,
    pub loupe: Rect,
    pub tabs: Rect,
    pub readout: Rect,
    pub message: Rect,
    pub guide: Rect,
}

impl App {
    pub fn areas(&self) -> Areas {
        let (line, rest) = (Constraint::Length(1), Constraint::Fill(1));
        let [title, body, readout, message, guide] =
            Layout::vertical([line, rest, line, line, line]).areas(self.screen);
        let has_side = self.preferences.side_pane && body.width >= 60;
        let usual_width = if has_side { (body.width / 4).clamp(27, 46) } else { 0 };
        let side_width = usual_width.max(self.asked_side_width);
        let [picture, side] = Layout::horizontal([rest, Constraint::Length(side_width)]).areas(body);
        let has_loupe = self.preferences.loupe && side.height >= if self.asked_side_width > 0 { 32 } else { 16 };
        let loupe_height = if has_loupe { (side.height * 2 / 5 + 1).min(19) } else { 0 };
        let [loupe, tabs] = Layout::vertical([Constraint::Length(loupe_height), rest]).areas(side);
        Areas { title, body, picture, loupe, tabs, readout, message, guide }
    }
}
