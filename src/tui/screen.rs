//! One frame of the whole screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};

use super::app::{App, Tone};
use super::extension::EXTENSIONS;
use super::view::{self, Renderer};
use super::workbench::{menus, points};
use super::{guide, tabs, theme};
use crate::text::printable;

const SMALLEST: (u16, u16) = (30, 10);

pub fn draw(app: &mut App, renderer: &mut Renderer) -> Buffer {
    renderer.images.clear();
    let mut frame = Buffer::empty(app.screen);
    let (buffer, areas) = (&mut frame, app.areas());
    if app.screen.width < SMALLEST.0 || app.screen.height < SMALLEST.1 {
        Line::from("Enlarge the window").render(app.screen, buffer);
        return frame;
    }
    title(app, areas.title, buffer);
    renderer.draw(app, buffer);
    tabs::draw(app, areas.tabs, buffer);
    EXTENSIONS.iter().for_each(|extension| (extension.draw)(app, buffer));
    status(app, areas.readout, buffer);
    guide::draw(app, areas.guide, buffer);
    guide::draw_background_work(app, areas.message, buffer);
    let mut overlays = std::mem::take(&mut app.overlays);
    overlays.iter_mut().for_each(|overlay| overlay.draw(app, buffer));
    app.overlays = overlays;
    message(app, areas.message, buffer);
    frame
}

fn title(app: &App, area: Rect, buffer: &mut Buffer) {
    let file = app.document.path().unwrap_or(app.document.picture_path()).file_name().unwrap_or_default();
    let state = if app.document.is_modified() { " ● " } else { " " };
    let room = usize::from(area.width.saturating_sub(menus::draw_titles(app, buffer) + 4)).max(8);
    let name = printable(&file.to_string_lossy());
    let name = match name.chars().count().checked_sub(room + 1) {
        Some(excess) => ['…'].into_iter().chain(name.chars().skip(excess + 2)).collect(),
        None => name,
    };
    Line::from(vec![Span::styled(format!(" {name}"), theme::HEADING), Span::styled(state, theme::WARNING)])
        .right_aligned()
        .render(area, buffer);
}

/// What is under the cursor, and at the right the mode, with the series at hand if there are several.
fn status(app: &App, area: Rect, buffer: &mut Buffer) {
    let readout = view::readout(app);
    let mode = Span::styled(if points::is_on(app) { "POINTS " } else { "TRACE " }, theme::HEADING);
    let series = (app.project().series.len() > 1).then(|| Span::raw(printable(&app.series().name) + "  "));
    let choices = [Line::from_iter(series.into_iter().chain([mode.clone()])), mode.into()];
    let fitting = choices.into_iter().find(|line| readout.width() + line.width() < area.width.into());
    fitting.unwrap_or_default().right_aligned().render(area, buffer);
    readout.render(area, buffer);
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
