//! The list of steps, and what is opened from it.

use std::cell::Cell;
use std::rc::Rc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{List, ListState, Paragraph, StatefulWidget, Widget};

use super::form::Form;
use super::script::Script;
use super::showing::{self, PREPARING};
use crate::picture::prepare::{STEPS, Step, Written, is_on, switched};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::guide::with_keys;
use crate::tui::overlays::{Chooser, Flow, Item, Overlay, looking_only};
use crate::tui::theme;
use crate::tui::view::Scene;

const WIDTH: u16 = 36;
const CODE_WIDTH: u16 = 44;
const CODE: &str = "code";
const MORE_KEYS: [&str; 2] = ["`J` `K` move  `Space` on, off  `c` code", "`u` undoes  `U` redoes"];

enum Inner {
    Form(Box<Form>),
    Script(Box<Script>),
}

pub struct Pane {
    selected: usize,
    list: ListState,
    /// Where the list was last drawn.
    area: Rect,
    /// What the chooser has chosen to add: a step of the table, or `None` for code.
    chosen: Rc<Cell<Option<Option<&'static Step>>>>,
    /// The selection to come, if the change under way succeeds, and the revision before that.
    moved: Option<(usize, u64)>,
    inner: Option<Inner>,
}

impl Pane {
    /// With `step`, it starts by adding that.
    pub fn new(app: &App, step: Option<&'static Step>) -> Self {
        let (selected, chosen) = (count(app).saturating_sub(1), Rc::new(Cell::new(step.map(Some))));
        Self { selected, list: ListState::default(), area: Rect::ZERO, chosen, moved: None, inner: None }
    }

    fn choose(&self, app: &mut App) {
        let code = Item::new(CODE, "Any DTC, such as a loop over pixels.");
        let (items, chosen) =
            (STEPS.iter().map(|step| Item::new(step.name, step.help)).chain([code]), self.chosen.clone());
        app.open(Chooser::of("Add a step", items.collect(), move |_, name| match Step::named(name) {
            None if name != CODE => Err(format!("there is no step `{name}`").into()),
            step => {
                chosen.set(Some(step));
                Ok(())
            }
        }));
    }

    fn add(&mut self, app: &mut App, step: Option<&'static Step>) {
        let index = count(app).min(self.selected + 1);
        self.inner = Some(match step {
            Some(step) => Inner::Form(Box::new(Form::new(app, index, Written::new(step), true))),
            None => Inner::Script(Box::new(Script::new(app, index, None))),
        });
    }

    fn edit(&mut self, app: &mut App, as_code: bool) {
        let code = app.project().prepare.code[self.selected].clone();
        let has_settings = |it: &Written| !it.step.parameters.is_empty() || !it.step.places.names().is_empty();
        self.inner = Some(match Written::parse(&code).filter(|written| !as_code && has_settings(written)) {
            Some(written) => Inner::Form(Box::new(Form::new(app, self.selected, written, false))),
            None => Inner::Script(Box::new(Script::new(app, self.selected, Some(&code)))),
        });
    }

    fn shift(&mut self, app: &mut App, by: isize) {
        let mut drafts = showing::drafts(app);
        if let Some(to) = self.selected.checked_add_signed(by).filter(|&to| to < drafts.len()) {
            drafts.swap(self.selected, to);
            self.moved = Some((to, app.document.history.revision()));
            showing::change(app, "move a step", drafts);
        }
    }

    fn list_key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (mut drafts, is_shifted) = (showing::drafts(app), key.modifiers.contains(KeyModifiers::SHIFT));
        match key.code {
            _ if key.code == KeyCode::Esc || app.keymap.line(key) == Some("prepare") => {
                // Nothing was read from the previews.
                app.picture_changed();
                return Ok(Flow::Close);
            }
            _ if matches!(app.keymap.line(key), Some("undo" | "redo" | "write" | "help")) => return Ok(Flow::Pass),
            KeyCode::Char(':') => {
                app.ask_command("");
                return Ok(Flow::Close);
            }
            KeyCode::Char('a') | KeyCode::Insert => self.choose(app),
            KeyCode::Enter if drafts.is_empty() => self.choose(app),
            _ if drafts.is_empty() => return Ok(looking_only(key, app)),
            KeyCode::Char('K') => self.shift(app, -1),
            KeyCode::Char('J') => self.shift(app, 1),
            KeyCode::Up if is_shifted => self.shift(app, -1),
            KeyCode::Down if is_shifted => self.shift(app, 1),
            KeyCode::Up | KeyCode::Char('k') => self.selected = self.selected.saturating_sub(1),
            KeyCode::Down | KeyCode::Char('j') => self.selected += 1,
            KeyCode::Enter => self.edit(app, false),
            KeyCode::Char('c') => self.edit(app, true),
            KeyCode::Char('d') | KeyCode::Delete | KeyCode::Backspace => {
                drafts.remove(self.selected);
                showing::change(app, "delete a step", drafts);
            }
            KeyCode::Char(' ') => {
                let code = &mut drafts[self.selected].code;
                *code = switched(code, !is_on(code));
                showing::change(app, "switch a step", drafts);
            }
            _ => return Ok(looking_only(key, app)),
        }
        Ok(Flow::Stay)
    }

    fn close_if(&mut self, flow: Flow, app: &App) -> Flow {
        if flow != Flow::Close {
            return flow;
        }
        let index = match self.inner.take() {
            Some(Inner::Form(form)) => form.index(),
            Some(Inner::Script(script)) => script.index(),
            None => self.selected,
        };
        self.selected = index.min(count(app).saturating_sub(1));
        Flow::Stay
    }

    fn draw_list(&mut self, app: &App, buffer: &mut Buffer) {
        let (area, steps) = (frame(app, "Steps", buffer), &app.project().prepare.code);
        let failed = showing::mishap(app);
        let remark = |index: usize| showing::stages(app).get(index).and_then(|stage| stage.remark.as_ref());
        let mut notes = match (failed, remark(self.selected)) {
            (Some(mishap), _) => paragraph(&mishap.told, theme::ERROR, area),
            (_, Some(it)) => paragraph(&it.text, if it.is_warning { theme::WARNING } else { theme::GOOD }, area),
            _ if steps.is_empty() => paragraph(
                "Steps crop, straighten and clean a copy of the picture. Marks stay on their ink.",
                Style::new(),
                area,
            ),
            _ => Vec::new(),
        };
        let size = app.project().picture.size;
        notes.push(Line::styled(format!("{} by {} pixels", size.width, size.height), theme::FAINT));
        notes.extend(MORE_KEYS.map(with_keys).into_iter().filter(|_| !steps.is_empty()));
        let below = Constraint::Length((notes.len() as u16).min(area.height.saturating_sub(2)));
        let [list, below] = Layout::vertical([Constraint::Fill(1), below]).areas(area);
        let row = |(index, code): (usize, &String)| {
            let (sign, style) = match remark(index) {
                _ if failed.is_some_and(|mishap| mishap.step == Some(index)) => ('!', theme::ERROR),
                Some(remark) if remark.is_warning => ('?', theme::WARNING),
                _ => (' ', if is_on(code) { Style::new() } else { theme::FAINT }),
            };
            let line = printable(&code.split_whitespace().take(40).collect::<Vec<_>>().join(" "));
            let room = usize::from(area.width.saturating_sub(4));
            let cut = if line.chars().count() > room { format!("{line:.0$}…", room.saturating_sub(1)) } else { line };
            Line::styled(format!("{:2}{sign}{cut}", index + 1), style)
        };
        self.area = list;
        self.list.select(Some(self.selected));
        let rows = List::new(steps.iter().enumerate().map(row)).highlight_style(theme::SELECTED);
        StatefulWidget::render(rows, list, buffer, &mut self.list);
        Paragraph::new(notes).render(below, buffer);
    }
}

fn count(app: &App) -> usize {
    app.project().prepare.code.len()
}

/// Draws the pane's frame beside the picture, and gives its inside.
pub fn frame(app: &App, title: &str, buffer: &mut Buffer) -> Rect {
    theme::focused(title, app.areas().tabs, buffer).inner(Margin::new(1, 0))
}

pub fn paragraph(text: &str, style: Style, area: Rect) -> Vec<Line<'static>> {
    theme::wrapped(&printable(text), area.width).into_iter().map(|line| Line::styled(line, style)).collect()
}

impl Overlay for Pane {
    fn takes_text(&self) -> bool {
        match &self.inner {
            Some(Inner::Form(form)) => form.takes_text(),
            Some(Inner::Script(_)) => true,
            None => false,
        }
    }

    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let flow = match &mut self.inner {
            Some(Inner::Form(form)) => form.key(key, app)?,
            Some(Inner::Script(script)) => script.key(key, app)?,
            None => return self.list_key(key, app),
        };
        Ok(self.close_if(flow, app))
    }

    fn paste(&mut self, text: &str, app: &mut App) -> Outcome<Flow> {
        match &mut self.inner {
            Some(Inner::Form(form)) => form.paste(text, app),
            Some(Inner::Script(script)) => script.paste(text, app),
            None => {
                self.add(app, None);
                return self.paste(text, app);
            }
        }
        Ok(Flow::Stay)
    }

    fn mouse(&mut self, event: MouseEvent, _: &mut App) -> Outcome<Flow> {
        let is_on_list = self.inner.is_none() && self.area.contains(Position::new(event.column, event.row));
        if is_on_list && matches!(event.kind, MouseEventKind::Down(_)) {
            self.selected = self.list.offset() + usize::from(event.row - self.area.y);
        }
        Ok(Flow::Pass)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        if !app.jobs.is_running(PREPARING) {
            let moved = self.moved.take().filter(|(_, revision)| *revision != app.document.history.revision());
            self.selected = moved.map_or(self.selected, |(to, _)| to).min(count(app).saturating_sub(1));
            self.chosen.take().into_iter().for_each(|step| self.add(app, step));
        }
        let flow = match &mut self.inner {
            Some(Inner::Form(form)) => form.tick(app),
            Some(Inner::Script(script)) => script.tick(app),
            None => Flow::Stay,
        };
        Ok(self.close_if(flow, app))
    }

    fn guide(&self, app: &App) -> String {
        match &self.inner {
            Some(Inner::Form(form)) => form.guide(),
            Some(Inner::Script(_)) => "Type DTC  `Tab` completes  `Ctrl-s` accepts  `Esc` cancels".into(),
            None if count(app) == 0 => "`a` adds a step  `Esc` closes".into(),
            None => "`a` adds  `Enter` changes  `d` deletes  `Up` `Down` select  `Esc` closes".into(),
        }
    }

    /// Picking needs the loupe and a large picture more than the list.
    fn side_width(&self) -> u16 {
        match &self.inner {
            Some(Inner::Form(form)) if form.is_picking() => 0,
            Some(Inner::Script(_)) => CODE_WIDTH,
            _ => WIDTH,
        }
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        match &mut self.inner {
            Some(Inner::Form(form)) if form.is_picking() => {}
            Some(Inner::Form(form)) => form.draw(app, buffer),
            Some(Inner::Script(script)) => script.draw(app, buffer),
            None => self.draw_list(app, buffer),
        }
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        match &self.inner {
            Some(Inner::Form(form)) => form.decorate(app, scene),
            Some(Inner::Script(script)) => showing::outline(app, script.index(), scene),
            None => showing::outline(app, self.selected, scene),
        }
    }
}
