//! Where each part of the calculator is.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};

use super::Calculation;
use super::pane::Focus;
use crate::project::scripting::Place;

/// From this size of the body on, the figure, the plot, a page and the console all show at once.
const ROOMY: (u16, u16) = (150, 34);

/// A part that does not show is empty.
#[derive(Clone, Copy, Default)]
pub struct Parts {
    pub plot: Rect,
    pub controls: Rect,
    pub page: Rect,
    pub console: Rect,
    /// What is left to the picture is the body less this.
    pub side_width: u16,
}

impl Parts {
    pub fn of(body: Rect, state: &Calculation, focus: Focus) -> Self {
        let has = |place| state.board().is_some_and(|board| board.plots(place).is_some());
        let controls = match state.controls().len() as u16 {
            0 => 0,
            count => count + 2,
        };
        if is_roomy(body) {
            return Self::roomy(body, has(Place::Pane), controls, state.page.is_some());
        }
        let shows_plot = has(Place::Pane) && state.shown == Place::Pane;
        let controls = controls.min((body.height / 3).max(3));
        if shows_plot && focus == Focus::Controls {
            let [plot, below] = Layout::vertical([Fill(1), Length(controls.max(6))]).areas(body);
            let [controls, console] = Layout::horizontal([Percentage(55), Fill(1)]).areas(below);
            return Self { plot, controls, console, ..Self::default() };
        }
        let is_split = shows_plot || state.shown == Place::Figure;
        let side_width = if is_split { (u32::from(body.width) * 11 / 20) as u16 } else { body.width };
        let [left, side] = Layout::horizontal([Fill(1), Length(side_width)]).areas(body);
        let (page, console) = match focus {
            Focus::Page => (Fill(1), Length((body.height / 4).max(3))),
            _ => (Length(0), Fill(1)),
        };
        let controls = if focus == Focus::Page && body.height < 26 { 0 } else { controls };
        let [controls, page, console] = Layout::vertical([Length(controls), page, console]).areas(side);
        let plot = if shows_plot { left } else { Rect::ZERO };
        Self { plot, controls, page, console, side_width: if is_split { side_width } else { 0 } }
    }

    fn roomy(body: Rect, has_plot: bool, controls: u16, has_page: bool) -> Self {
        let side_width = body.width / 100 * 8 + body.width / 2;
        let [_, side] = Layout::horizontal([Fill(1), Length(side_width)]).areas(body);
        let top = if has_plot { body.height / 2 } else { controls.min(body.height / 2) };
        let [top, bottom] = Layout::vertical([Length(top), Fill(1)]).areas(side);
        let controls_width = match (has_plot, controls) {
            (_, 0) => 0,
            (true, _) => 38,
            (false, _) => top.width,
        };
        let [plot, controls] = Layout::horizontal([Fill(1), Length(controls_width)]).areas(top);
        let [page, console] = Layout::horizontal([Percentage(if has_page { 58 } else { 0 }), Fill(1)]).areas(bottom);
        Self { plot, controls, page, console, side_width }
    }
}

pub fn is_roomy(body: Rect) -> bool {
    body.width >= ROOMY.0 && body.height >= ROOMY.1
}
