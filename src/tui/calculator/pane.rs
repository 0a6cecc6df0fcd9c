//! The calculator on the screen, and which of its parts has the keys.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::{Clear, Paragraph, Widget, Wrap};

use super::console::Console;
use super::controls::Controls;
use super::layout::{Parts, is_roomy};
use super::pages::{self, Page};
use super::{Calculation, calculation, plot};
use crate::project::built_ins;
use crate::project::scripting::Place;
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::editors::code_editor::{AMONG_COMPLETIONS, CodeEditor};
use crate::tui::editors::names::{self, Name};
use crate::tui::guide::with_keys;
use crate::tui::keys::control;
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::theme;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Console,
    Controls,
    Page,
}

struct Calculator {
    focus: Focus,
    console: Console,
    controls: Controls,
    page: Option<Page>,
    parts: Parts,
    /// The count of runs for which the names were gathered.
    runs: usize,
    is_dragging: bool,
}

pub fn open(app: &mut App, focus: Focus) {
    let (name, runs) = (calculation(app).page.clone(), calculation(app).runs);
    let (console, page) = (Console::new(known(app)), name.map(|name| Page::open(app, &name, known(app))));
    let (controls, parts) = Default::default();
    app.open(Calculator { focus, console, controls, page, parts, runs, is_dragging: false });
}

/// For completion and help.
fn known(app: &App) -> Vec<Name> {
    let mut known = names::known(&app.project().environment().layers, &[built_ins::ANALYSIS, built_ins::CALCULATOR]);
    let session = app.state::<Calculation>().and_then(|state| state.session.as_ref());
    known.extend(session.iter().flat_map(|session| session.variables()).map(|name| Name::plain(name, "")));
    known
}

impl Calculator {
    fn editor(&mut self) -> Option<&mut CodeEditor> {
        match self.focus {
            Focus::Console => Some(&mut self.console.editor),
            Focus::Page => self.page.as_mut().map(|page| &mut page.editor),
            Focus::Controls => None,
        }
    }

    fn next_focus(&self, state: &Calculation) -> Focus {
        let (has_controls, has_page) = (!state.controls().is_empty(), self.page.is_some());
        match self.focus {
            Focus::Page if has_controls => Focus::Controls,
            Focus::Console if has_page => Focus::Page,
            Focus::Console if has_controls => Focus::Controls,
            _ => Focus::Console,
        }
    }

    /// The keys that work in every part.
    fn other_keys(&self, app: &App, state: &Calculation) -> String {
        let mut keys = Vec::new();
        if self.focus != Focus::Page {
            keys.extend(self.page.is_some().then_some("`Ctrl-r` runs the page"));
        }
        keys.push("`Ctrl-o` pages");
        if !is_roomy(app.areas().body) {
            keys.push(match state.shown {
                Place::Pane => "`Ctrl-t` figure",
                Place::Figure if state.board().is_some_and(|board| board.plots(Place::Pane).is_some()) => {
                    "`Ctrl-t` plot"
                }
                Place::Figure => "`Ctrl-t` whole width",
            });
        }
        keys.push("`Ctrl-s` saves");
        keys.extend((self.focus == Focus::Page).then_some("`Ctrl-f` formats  `Ctrl-e` $EDITOR"));
        format!(" {}", keys.join("  "))
    }
}

fn frame(title: &str, has_keys: bool, area: Rect, buffer: &mut Buffer) -> Rect {
    if has_keys {
        return theme::focused(title, area, buffer);
    }
    let block = theme::pane().title(format!(" {title} "));
    let inside = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    inside
}

impl Overlay for Calculator {
    fn takes_text(&self) -> bool {
        true
    }

    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let is_completing = self.editor().is_some_and(|editor| editor.is_completing());
        let may_tab = self.focus != Focus::Page && self.editor().is_none_or(|editor| editor.code.text().is_empty());
        if key.modifiers.contains(control('r').modifiers) {
            self.editor().map(CodeEditor::stop_completing);
        }
        let state = calculation(app);
        match (key.code, self.focus, &mut self.page) {
            (KeyCode::Esc, ..) if !is_completing => return Ok(Flow::Close),
            (KeyCode::BackTab, ..) if !is_completing => self.focus = self.next_focus(state),
            (KeyCode::Tab, ..) if may_tab => self.focus = self.next_focus(state),
            _ if key == control('o') => return pages::choose(app).map(|()| Flow::Close),
            _ if key == control('s') => app.execute("write")?,
            _ if key == control('t') => {
                state.shown = if state.shown == Place::Pane { Place::Figure } else { Place::Pane }
            }
            (.., page) if key == control('r') || key.code == KeyCode::F(5) => {
                self.console.scrolled = 0;
                pages::run(app, &page.as_ref().ok_or("no page is open: press Ctrl-o")?.name);
            }
            (_, Focus::Page, Some(page)) => page.editor.key(key, app)?,
            (_, Focus::Controls, _) => self.controls.key(key, app)?,
            _ => self.console.key(key, app)?,
        }
        Ok(Flow::Stay)
    }

    fn paste(&mut self, text: &str, _: &mut App) -> Outcome<Flow> {
        self.editor().into_iter().for_each(|editor| editor.paste(text));
        Ok(Flow::Stay)
    }

    fn mouse(&mut self, event: MouseEvent, app: &mut App) -> Outcome<Flow> {
        let Parts { console, controls, page, .. } = self.parts;
        let parts = [(console, Focus::Console), (controls, Focus::Controls), (page, Focus::Page)];
        let under = parts.into_iter().find(|(area, _)| area.contains(Position::new(event.column, event.row)));
        match (event.kind, under.map(|(_, focus)| focus)) {
            (MouseEventKind::ScrollUp, Some(Focus::Console)) => self.console.scrolled += 3,
            (MouseEventKind::ScrollDown, Some(Focus::Console)) => {
                self.console.scrolled = self.console.scrolled.saturating_sub(3)
            }
            (MouseEventKind::Down(_), Some(focus)) => {
                // A control that has just got the keys may have moved on the screen.
                self.is_dragging = focus == Focus::Controls && (self.focus == focus || is_roomy(app.areas().body));
                self.focus = focus;
            }
            (MouseEventKind::Drag(_), _) => {}
            _ => self.is_dragging = false,
        }
        if self.is_dragging {
            self.controls.mouse(event, app);
        }
        Ok(Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        self.page.iter_mut().for_each(|page| page.keep(app));
        let (body, is_busy, state) = (app.areas().body, app.is_busy(), calculation(app));
        if self.focus == Focus::Controls && state.controls().is_empty() && !is_busy {
            self.focus = Focus::Console;
        }
        self.parts = Parts::of(body, state, self.focus);
        if std::mem::replace(&mut self.runs, state.runs) != state.runs {
            self.console.editor.known = known(app);
            self.page.iter_mut().for_each(|page| page.editor.known = known(app));
        }
        Ok(Flow::Stay)
    }

    fn side_width(&self) -> u16 {
        self.parts.side_width
    }

    fn guide(&self, app: &App) -> String {
        let Some(state) = app.state::<Calculation>() else { return String::new() };
        let own = match (self.focus, &self.page) {
            (Focus::Page, Some(page)) if page.editor.is_completing() => return AMONG_COMPLETIONS.into(),
            (Focus::Page, _) => "`Ctrl-r` runs  `Tab` completes".into(),
            (Focus::Controls, _) => format!("`Up` `Down` pick  {}", self.controls.guide(state)),
            _ if self.console.editor.is_completing() => return AMONG_COMPLETIONS.into(),
            _ => "`Enter` runs  `Up` recalls  `Tab` completes".into(),
        };
        let switch = if self.focus == Focus::Controls { "Tab" } else { "Shift-Tab" };
        match self.next_focus(state) {
            next if next == self.focus => format!("{own}  `Esc` closes"),
            next => format!("{own}  `{switch}` {}  `Esc` closes", format!("{next:?}").to_lowercase()),
        }
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let (Some(state), areas, focus) = (app.state::<Calculation>(), app.areas(), self.focus) else { return };
        let parts = Parts::of(areas.body, state, focus);
        if let Some(plots) = state.board().and_then(|board| board.plots(Place::Pane)).filter(|_| !parts.plot.is_empty())
        {
            plot::draw(app, plots, parts.plot, buffer);
        }
        let inside = frame("controls", focus == Focus::Controls, parts.controls, buffer);
        self.controls.draw(state, focus == Focus::Controls, inside, buffer);
        let inside = frame("console", focus == Focus::Console, parts.console, buffer);
        let mut cursor = self.console.draw(state, focus == Focus::Console, inside, buffer);
        if let Some(page) = self.page.as_mut().filter(|_| parts.page.height > 3) {
            let inside =
                frame(&printable(&format!("page {:.40}", page.name)), focus == Focus::Page, parts.page, buffer);
            cursor = cursor.or(Some(page.draw(inside, buffer)));
        }
        let (lines, keys) = (areas.readout.union(areas.message), self.other_keys(app, state));
        Clear.render(lines, buffer);
        match self
            .editor()
            .map(|editor| editor.help())
            .filter(|help| help.spans.iter().any(|it| it.content.contains(' ')))
        {
            Some(help) => Paragraph::new(help).wrap(Wrap { trim: true }).render(lines, buffer),
            None => with_keys(&keys).render(areas.message, buffer),
        }
        if let Some((editor, cursor)) = self.editor().zip(cursor) {
            editor.draw_completions(cursor, areas.body, buffer);
        }
    }
}
