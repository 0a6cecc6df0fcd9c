//! One frame of the whole screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};

use super::app::{App, Tone};
use super::view::{self, Renderer};
use super::{guide, tabs, theme};
use crate::text::printable;

const SMALLEST: (u16, u16) = (30, 10);

pub fn draw(app: &mut App, renderer: &mut Renderer) -> Buffer {
    let mut frame = Buffer::empty(app.screen);
    let (buffer, areas) = (&mut frame, app.areas());
    if app.screen.width < SMALLEST.0 || app.screen.height < SMALLEST.1 {
        Line::from("Enlarge the window").render(app.screen, buffer);
        return frame;
    }
    title(app, areas.title, buffer);
    renderer.draw(app, buffer);
    tabs::draw(app, areas.tabs, buffer);
    view::readout(app).render(areas.readout, buffer);
    guide::draw(app, areas.guide, buffer);
    let mut overlays = std::mem::take(&mut app.overlays);
    overlays.iter_mut().for_each(|overlay| overlay.draw(app, buffer));
    app.overlays = overlays;
    message(app, areas.message, buffer);
    frame
}

fn title(app: &App, area: Rect, buffer: &mut Buffer) {
    let file = app.document.path().unwrap_or(app.document.picture_path()).file_name().unwrap_or_default();
    let state = if app.document.is_modified() { " ● " } else { " " };
    Line::styled(" unplot", theme::HEADING).render(area, buffer);
    Line::from(vec![Span::raw(printable(&file.to_string_lossy())), Span::styled(state, theme::WARNING)])
        .right_aligned()
        .render(area, buffer);
}

/// A long message grows upward from its line.
fn message(app: &App, line: Rect, buffer: &mut Buffer) {
    let Some((tone, text)) = &app.message else { return };
    let (label, style) = match tone {
        Tone::Plain => ("", Style::new()),
        Tone::Warning => ("Warning: ", theme::WARNING),
        Tone::Error => ("Error: ", theme::ERROR),
    };
    let lines = theme::wrapped(&printable(&format!("{label}{text}")), line.width - 2);
    let height = lines.len().clamp(1, usize::from(line.y / 2).max(1)) as u16;
    let area = Rect { y: line.bottom() - height, height, ..line };
    Clear.render(area, buffer);
    let lines: Vec<_> = lines.iter().map(|line| Line::styled(format!(" {line}"), style)).collect();
    Paragraph::new(lines).render(area, buffer);
}
