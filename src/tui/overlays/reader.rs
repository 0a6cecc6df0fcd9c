//! Text to scroll through, such as the help.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Margin;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::{Flow, Overlay};
use crate::tui::app::{App, Outcome};
use crate::tui::{commands, theme};

const WIDEST: u16 = 124;

pub struct Reader {
    title: &'static str,
    /// Gives the lines for a width.
    text: fn(&App, u16) -> Vec<Line<'static>>,
    top: usize,
}

impl Reader {
    pub fn new(title: &'static str, text: fn(&App, u16) -> Vec<Line<'static>>) -> Self {
        Self { title, text, top: 0 }
    }
}

impl Overlay for Reader {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let page = app.areas().body.height.saturating_sub(3) as isize;
        let step = match key.code {
            KeyCode::Esc | KeyCode::Enter | KeyCode::Char('q' | '?') => return Ok(Flow::Close),
            KeyCode::Char(':') => {
                app.ask_command("");
                return Ok(Flow::Close);
            }
            KeyCode::Up | KeyCode::Char('k') => -1,
            KeyCode::Down | KeyCode::Char('j') => 1,
            KeyCode::PageUp | KeyCode::Char('b') => -page,
            KeyCode::PageDown | KeyCode::Char(' ') => page,
            KeyCode::Home | KeyCode::Char('g') => isize::MIN,
            KeyCode::End | KeyCode::Char('G') => isize::MAX,
            _ => 0,
        };
        self.top = self.top.saturating_add_signed(step);
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        "`Up` `Down` scroll  `Space` next page  `Esc` closes".into()
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let body = app.areas().body;
        let lines = (self.text)(app, body.width.min(WIDEST) - 4);
        let inside = theme::popup(self.title, WIDEST, lines.len() as u16 + 2, body, buffer).inner(Margin::new(1, 0));
        self.top = self.top.min(lines.len().saturating_sub(inside.height.into()));
        Paragraph::new(lines).scroll((self.top as u16, 0)).render(inside, buffer);
    }
}

pub fn help(app: &mut App, _: &str) -> Outcome {
    app.open(Reader::new("Keys and commands", help_text));
    Ok(())
}

fn help_text(app: &App, width: u16) -> Vec<Line<'static>> {
    let (key_width, name_width) = (width / 5, width / 5 + 1);
    let mut lines = Vec::new();
    for (menu, commands) in commands::menus() {
        lines.push(Line::styled(menu.to_string(), theme::HEADING));
        for command in commands {
            let usage = if width > 100 { command.line(command.arguments) } else { command.name.into() };
            let columns = [
                (app.keymap.keys_of(command).join(" "), key_width, theme::KEY),
                (format!(":{usage}"), name_width, theme::FAINT),
                (command.help.into(), width - key_width - name_width - 3, Default::default()),
            ];
            let columns = columns.map(|(text, width, style)| (theme::wrapped(&text, width), usize::from(width), style));
            for row in 0..columns.iter().map(|column| column.0.len()).max().unwrap_or(0) {
                let cells = columns.iter().map(|(lines, width, style)| {
                    Span::styled(format!(" {:width$}", lines.get(row).map_or("", String::as_str)), *style)
                });
                lines.push(cells.collect());
            }
        }
    }
    lines
}
