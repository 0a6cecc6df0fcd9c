//! The line that tells what is under the cursor.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::tui::aim::Step;
use crate::tui::app::App;
use crate::tui::theme;

pub fn readout(app: &App) -> Line<'static> {
    let (at, mut line) = (app.aim.cursor, Line::default());
    let mut field = |name: &'static str, style: Style, value: String| {
        line.extend([Span::raw(" "), Span::styled(name, style), Span::raw(format!(" {value} "))]);
    };
    if let Some([x, y]) = app.mapping().ok().and_then(|mapping| mapping.describe(at).ok()) {
        field("x", theme::FAINT, x);
        field("y", theme::FAINT, y);
    }
    if let Some(pyramid) = &app.picture {
        let color = pyramid.picture().color_at(at);
        field("px", theme::FAINT, at.to_string());
        field("■", Style::new().fg(theme::rgb(color)), color.to_string());
    }
    if let Some(target) = app.aim.target.filter(|target| target.at == at) {
        field("on", theme::FAINT, target.kind.to_string());
    }
    if app.aim.step != Step::Cell {
        field("step", theme::WARNING, app.aim.step.to_string());
    }
    if !app.preferences.snap {
        field("snap", theme::WARNING, "off".into());
    }
    line
}
