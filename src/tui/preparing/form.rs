//! The parameters of one step, with their ranges.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::pane::{frame, paragraph};
use super::picking::{Picked, Picking};
use super::showing::{self, PREPARING};
use super::trial::Trial;
use crate::number;
use crate::picture::prepare::{Kind, Parameter, Places, Written, plain_number};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::keys::typed;
use crate::tui::overlays::{Field, Flow, looking_only};
use crate::tui::theme;
use crate::tui::view::Scene;

const NAME_WIDTH: usize = 10;
/// Of the step's help, above the parameters.
const HELP_LINES: usize = 2;

pub struct Form {
    trial: Trial,
    written: Written,
    /// The index of a parameter.
    row: usize,
    /// Of that parameter while it is typed, with its code from before.
    field: Option<(Field, String)>,
    picking: Option<Picking>,
    has_places: bool,
}

impl Form {
    pub fn new(app: &mut App, index: usize, written: Written, is_new: bool) -> Self {
        let has_places = !is_new || written.step.places == Places::None;
        let mut form =
            Self { trial: Trial::begin(app, index, is_new), written, row: 0, field: None, picking: None, has_places };
        if !has_places || form.has_only_places() {
            form.pick(app);
        } else {
            form.preview(app);
            if form.parameter().is_none() {
                form.trial.accept(app);
            }
        }
        form
    }

    pub fn index(&self) -> usize {
        self.trial.index
    }

    pub fn is_picking(&self) -> bool {
        self.picking.is_some()
    }

    pub fn takes_text(&self) -> bool {
        self.field.is_some()
    }

    fn parameter(&self) -> Option<&'static Parameter> {
        self.written.step.parameters.get(self.row)
    }

    fn has_only_places(&self) -> bool {
        self.written.step.places != Places::None && self.written.step.parameters.is_empty()
    }

    fn pick(&mut self, app: &mut App) {
        self.picking = Some(Picking::new(&self.written));
        self.trial.show_before(app);
    }

    fn preview(&mut self, app: &mut App) {
        self.trial.try_code(app, vec![self.written.to_string()]);
    }

    fn set(&mut self, app: &mut App, code: String) {
        self.written.set(self.row, code);
        self.preview(app);
    }

    fn turn(&mut self, app: &mut App, notches: f64) -> Outcome {
        let Some(parameter) = self.parameter() else { return Ok(()) };
        let code = self.written.value(self.row);
        let turned = match (parameter.kind, plain_number(&code)) {
            (Kind::Number { least, most, notch, .. }, Some(value)) => {
                number::text((((value + notches * notch) * 1e6).round() / 1e6).clamp(least, most))
            }
            (Kind::Word(words), _) => {
                let index = words.iter().position(|word| *word == code.trim_matches('"')).unwrap_or(0);
                format!("\"{}\"", words[(index + if notches > 0.0 { 1 } else { words.len() - 1 }) % words.len()])
            }
            _ => return Err(format!("{} is not a plain number: e edits it", parameter.name).into()),
        };
        self.set(app, turned);
        Ok(())
    }

    /// Whether this key begins a new value, rather than zooms.
    fn begins_number(&self, key: KeyEvent) -> bool {
        let Some(Kind::Number { least, .. }) = self.parameter().map(|parameter| parameter.kind) else { return false };
        typed(key).is_some_and(|c| c.is_ascii_digit() || c == '.' || c == '-' && least < 0.0)
    }

    pub fn paste(&mut self, text: &str, app: &mut App) {
        if let Some((field, _)) = &mut self.field {
            field.paste(text);
            self.take_field(app);
        }
    }

    fn take_field(&mut self, app: &mut App) {
        let Some((field, before)) = &self.field else { return };
        let code = if field.text().trim().is_empty() { before } else { field.text().trim() };
        self.set(app, code.to_owned());
    }

    pub fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        if self.picking.is_some() {
            return self.picking_key(key, app);
        }
        if let Some((field, before)) = &mut self.field {
            match key.code {
                KeyCode::Enter | KeyCode::Up | KeyCode::Down | KeyCode::Tab | KeyCode::BackTab => self.field = None,
                KeyCode::Esc => {
                    let before = std::mem::take(before);
                    self.field = None;
                    self.set(app, before);
                    return Ok(Flow::Stay);
                }
                _ => {
                    field.key(key);
                    self.take_field(app);
                    return Ok(Flow::Stay);
                }
            }
        }
        let count = self.written.step.parameters.len().max(1);
        let notches = if key.modifiers.contains(KeyModifiers::SHIFT) { 10.0 } else { 1.0 };
        match key.code {
            KeyCode::Esc => return Ok(self.trial.cancel(app)),
            KeyCode::Enter => self.trial.accept(app),
            KeyCode::Up | KeyCode::BackTab | KeyCode::Char('k') => self.row = (self.row + count - 1) % count,
            KeyCode::Down | KeyCode::Tab | KeyCode::Char('j') => self.row = (self.row + 1) % count,
            KeyCode::Left | KeyCode::Char('h') => self.turn(app, -notches)?,
            KeyCode::Right | KeyCode::Char('l') => self.turn(app, notches)?,
            KeyCode::Char('p') if self.written.step.places != Places::None => self.pick(app),
            KeyCode::Char('e') if self.parameter().is_some() => {
                self.field = Some((Field::new(&self.written.value(self.row)), self.written.value(self.row)));
            }
            _ if self.begins_number(key) => {
                self.field = Some((Field::default(), self.written.value(self.row)));
                return self.key(key, app);
            }
            _ => return Ok(looking_only(key, app)),
        }
        Ok(Flow::Stay)
    }

    fn picking_key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let Some(picking) = &mut self.picking else { return Ok(Flow::Stay) };
        match picking.key(key, app)? {
            Picked::More => return Ok(Flow::Stay),
            Picked::All(places) => self.written.set_places(&places),
            Picked::NotMine if key.code != KeyCode::Esc => return Ok(looking_only(key, app)),
            Picked::NotMine if !self.has_places || self.has_only_places() => return Ok(self.trial.cancel(app)),
            Picked::NotMine => {}
        }
        (self.picking, self.has_places) = (None, true);
        self.preview(app);
        if self.has_only_places() {
            self.trial.accept(app);
        }
        Ok(Flow::Stay)
    }

    pub fn tick(&mut self, app: &mut App) -> Flow {
        if let Some(picking) = self.picking.as_mut().filter(|_| !app.jobs.is_running(PREPARING)) {
            // Places picked on any other picture than the step's own would miss their ink.
            if let Err(cause) = self.trial.outcome() {
                app.warn(cause);
                return self.trial.cancel(app);
            }
            picking.lead(app);
        }
        self.trial.tick(app)
    }

    pub fn guide(&self) -> String {
        match (&self.picking, &self.field, self.written.step.places) {
            (Some(picking), ..) => picking.guide(),
            (_, Some(_), _) => "Type a number or any DTC  `Tab` goes on  `Enter` accepts  `Esc` puts back".into(),
            (.., Places::None) => "`Left` `Right` adjust, or type  `e` edits  `Enter` accepts  `Esc` cancels".into(),
            _ => "`Left` `Right` adjust  `e` edits  `p` picks again  `Enter` accepts  `Esc` cancels".into(),
        }
    }

    pub fn decorate(&self, app: &App, scene: &mut Scene) {
        match &self.picking {
            Some(picking) => picking.decorate(app, scene),
            None => showing::outline(app, self.trial.index, scene),
        }
    }

    pub fn draw(&self, app: &App, buffer: &mut Buffer) {
        let step = self.written.step;
        let area = frame(app, &format!("Step {}: {}", self.trial.index + 1, step.name), buffer);
        let mut lines = paragraph(step.help, Style::new(), area);
        lines.resize(HELP_LINES, Line::default());
        for (index, parameter) in step.parameters.iter().enumerate() {
            let (code, style) =
                (self.written.value(index), if index == self.row { theme::SELECTED } else { theme::HEADING });
            let name = Span::styled(format!("{:NAME_WIDTH$}", parameter.name), style);
            lines.push(Line::from(vec![name, format!(" {}", printable(&code)).into()]));
            lines.push(match (parameter.kind, plain_number(&code)) {
                (Kind::Number { least, most, .. }, value) => {
                    let bar = theme::bar((value.unwrap_or(least) - least) / (most - least), NAME_WIDTH);
                    Line::styled(format!("{bar} {}", parameter.range()), theme::FAINT)
                }
                (Kind::Word(_), _) => Line::styled(parameter.range(), theme::FAINT),
                _ => Line::default(),
            });
        }
        lines.push(Line::default());
        if let Some(parameter) = self.parameter() {
            lines.extend(paragraph(&format!("{}: {}", parameter.name, parameter.help), Style::new(), area));
            if matches!(parameter.kind, Kind::Color | Kind::Kernel) {
                lines.extend(paragraph(&parameter.range(), theme::FAINT, area));
            }
        }
        let (status, style) = self.trial.status(app);
        lines.extend(paragraph(&status, style, area));
        Paragraph::new(lines).render(area, buffer);
        let line = Rect { y: area.y + (HELP_LINES + 2 * self.row) as u16, height: 1, ..area }.intersection(area);
        if let Some(((field, _), parameter)) = self.field.as_ref().zip(self.parameter()).filter(|_| !line.is_empty()) {
            field.draw(&format!("{:NAME_WIDTH$} ", parameter.name), "", line, buffer);
        }
    }
}
