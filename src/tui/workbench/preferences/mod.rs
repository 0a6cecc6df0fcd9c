//! The preferences pane. Every change shows at once; OK keeps them all, and Cancel takes them all back.

mod rows;

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{List, ListState, Paragraph, StatefulWidget, Widget};
use strum::VariantArray;

use self::rows::{Row, Section, Subject};
use super::mouse::click_of;
use crate::settings::preferences::Preferences;
use crate::text::printable;
use crate::trace::Control;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{self, Command, Menu, starting};
use crate::tui::guide::with_keys;
use crate::tui::keymap::Keymap;
use crate::tui::overlays::{Flow, Overlay, Prompt, Question};
use crate::tui::{keys, theme};

const WIDTH: u16 = 44;
const LABEL_WIDTH: usize = 20;
const BUTTONS: &str = " [ `o` OK ]  [ `Esc` Cancel ]";
/// The column of `BUTTONS` at which OK ends.
const OK_WIDTH: u16 = 10;

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Edit, "preferences", "Change colours, keys, clicks, the data's form and more", open)
        .takes("[SECTION]")
        .keys(&[","])
        .completes(|_, start| starting(start, Section::VARIANTS.iter().map(|it| it.to_string().to_lowercase())))];

fn open(app: &mut App, typed: &str) -> Outcome {
    let section = if typed.is_empty() { Ok(Section::General) } else { typed.parse() };
    app.open(Pane {
        section: section.map_err(|_| format!("there is no section `{typed}`"))?,
        list: ListState::default().with_selected(Some(0)),
        awaits_key: false,
        preferences: app.preferences.clone(),
        keymap: app.keymap.clone(),
        checkpoint: app.document.history.checkpoint(),
    });
    Ok(())
}

struct Pane {
    section: Section,
    list: ListState,
    /// Whether the next key is one to bind.
    awaits_key: bool,
    // How things were when it opened.
    preferences: Preferences,
    keymap: Keymap,
    checkpoint: usize,
}

/// The whole pane, and in it the sections' names, the rows, the help and the buttons.
fn areas(app: &App) -> (Rect, [Rect; 4]) {
    let all = app.areas();
    let pane = Rect { y: all.body.y, height: all.body.height, ..all.tabs };
    let parts = [Constraint::Length(2), Constraint::Fill(1), Constraint::Length(3), Constraint::Length(1)];
    (pane, Layout::vertical(parts).areas(pane.inner(Margin::new(1, 1))))
}

impl Pane {
    fn turn_to(&mut self, index: usize) {
        self.section = Section::VARIANTS[index % Section::VARIANTS.len()];
        self.list = ListState::default().with_selected(Some(0));
    }

    /// What cannot be saved still holds for this run.
    fn accept(&self, app: &mut App) -> Outcome<Flow> {
        app.document.history.join_since(self.checkpoint, "change the preferences");
        let (has_preferences, has_keys) = (app.preferences != self.preferences, app.keymap != self.keymap);
        let save = |app: &App| -> Outcome {
            let folder = app.folders.config.as_deref().ok_or("there is no home folder")?;
            has_preferences.then(|| app.preferences.save_changes(&self.preferences, folder)).transpose()?;
            has_keys.then(|| app.keymap.save_changes(&self.keymap, folder)).transpose().map(drop)
        };
        if has_preferences || has_keys {
            match save(app) {
                Ok(()) => app.say("saved the preferences"),
                Err(failure) => app.warn(format!("the changes hold for this run only, since {}", failure.0)),
            }
        }
        Ok(Flow::Close)
    }

    /// Definitions stay as they are, since their own editors have saved them.
    fn cancel(&self, app: &mut App) -> Outcome<Flow> {
        (app.preferences, app.keymap) = (self.preferences.clone(), self.keymap.clone());
        let library = app.project().library.clone();
        app.jobs.stop(crate::tui::tracing::TRACING);
        app.document.history.roll_back(self.checkpoint);
        app.edit("change definitions", |project| project.library = library);
        Ok(Flow::Close)
    }

    fn enter(&mut self, app: &mut App, row: Row) -> Outcome {
        match row.subject {
            Subject::Keys(_) => self.awaits_key = true,
            Subject::Link(line) => app.execute(line)?,
            _ if row.subject.offers(app).len() == 2 && row.subject != Subject::Preference("start_profile") => {
                step(app, &row, 1)?
            }
            subject => {
                let prompt = Prompt::new(format!("{}: ", row.label), move |app, typed| subject.set(app, typed));
                app.open(prompt.suggests(row.value));
            }
        }
        Ok(())
    }
}

/// Numbers stop at their ends, and other values come round again.
fn step(app: &mut App, row: &Row, by: isize) -> Outcome {
    let offers = row.subject.offers(app);
    let (count, present) = (offers.len() as isize, offers.iter().position(|offer| *offer == row.value));
    let next = present.map_or(0, |index| index as isize + by);
    let next = if matches!(row.subject, Subject::Preference(_)) { next.rem_euclid(count.max(1)) } else { next.max(0) };
    let mut onward =
        offers.iter().cycle().skip(next as usize).take(if next < count { offers.len() } else { 0 }).collect::<Vec<_>>();
    if by < 0 && !onward.is_empty() {
        onward[1..].reverse();
    }
    // Passing over another action's click must not take it away.
    let is_free = |value: &&String| match row.subject {
        Subject::Preference(name) => app.preferences.clone().set(name, value) == Ok(None),
        _ => true,
    };
    onward.into_iter().find(is_free).map_or(Ok(()), |value| row.subject.set(app, value))
}

fn bind(app: &mut App, key: KeyEvent, line: String) -> Outcome {
    let name = keys::name(key);
    if keys::parse(&name) != Ok(key) {
        return Err(format!("{name} cannot be given a command").into());
    }
    let Some(other) = app.keymap.line(key).filter(|&other| other != line) else {
        app.keymap.bind(key, &line);
        return Ok(());
    };
    let help = commands::parse(other).map_or("", |(command, _)| command.help);
    let text = format!("{name} runs :{other} ({help}), and a key runs one command. Give it to :{line}?");
    app.open(Question::new(text, &[('y', "gives it"), ('n', "leaves it")], move |app, answer| {
        if answer == 'y' {
            app.keymap.bind(key, &line);
        }
        Ok(())
    }));
    Ok(())
}

fn reset(app: &mut App, subject: &Subject) -> Outcome {
    match subject {
        Subject::Preference(name) => {
            let usual = Preferences::default().list().into_iter().find(|it| it.0 == *name);
            usual.map_or(Ok(()), |(_, value, _)| subject.set(app, &value))
        }
        Subject::Control(_) => subject.set(app, &Control::USUAL.to_string()),
        Subject::Choice => subject.set(app, "all"),
        Subject::Precision => subject.set(app, &crate::axes::USUAL_PRECISION.to_string()),
        Subject::Keys(line) => {
            app.keymap.bindings.retain(|(_, bound)| bound != line);
            let usual = Keymap::default().bindings.into_iter().rev().filter(|(_, bound)| bound == line);
            usual.into_iter().try_for_each(|(key, line)| bind(app, key, line))
        }
        Subject::Link(_) => Ok(()),
    }
}

impl Overlay for Pane {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let mut rows = rows::of(app, self.section);
        let (last, section) = (rows.len().saturating_sub(1), self.section as usize);
        let index = self.list.selected().unwrap_or(0).min(last);
        let row = (index < rows.len()).then(|| rows.swap_remove(index));
        if let (true, Some(Row { subject: Subject::Keys(line), .. })) = (std::mem::take(&mut self.awaits_key), &row) {
            return if key.code == KeyCode::Esc {
                Ok(Flow::Stay)
            } else {
                bind(app, key, line.clone()).map(|()| Flow::Stay)
            };
        }
        let mut go = |by: isize| self.list.select(Some(index.saturating_add_signed(by).min(last)));
        match (key.code, row) {
            (KeyCode::Esc, _) => return self.cancel(app),
            _ if keys::typed(key) == Some('o') || key == keys::control('s') => return self.accept(app),
            (KeyCode::Tab, _) => self.turn_to(section + 1),
            (KeyCode::BackTab, _) => self.turn_to(section + Section::VARIANTS.len() - 1),
            (KeyCode::Up | KeyCode::Char('k'), _) => go(-1),
            (KeyCode::Down | KeyCode::Char('j'), _) => go(1),
            (KeyCode::PageUp, _) => go(-10),
            (KeyCode::PageDown, _) => go(10),
            (KeyCode::Home, _) => go(isize::MIN),
            (KeyCode::End, _) => go(isize::MAX),
            (KeyCode::Left | KeyCode::Char('h'), Some(row)) => step(app, &row, -1)?,
            (KeyCode::Right | KeyCode::Char('l' | ' '), Some(row)) => step(app, &row, 1)?,
            (KeyCode::Enter, Some(row)) => self.enter(app, row)?,
            (KeyCode::Char('r'), Some(row)) => reset(app, &row.subject)?,
            (KeyCode::Delete | KeyCode::Backspace, Some(Row { subject: Subject::Keys(line), .. })) => {
                app.keymap.bindings.retain(|(_, bound)| *bound != line);
            }
            // A command goes on from what shows, so that counts as OK.
            (KeyCode::Char(':'), _) => {
                app.ask_command("");
                return self.accept(app);
            }
            _ => {}
        }
        Ok(Flow::Stay)
    }

    /// A click selects a row, and a second one changes it. For a click action that second click is the new value.
    fn mouse(&mut self, event: MouseEvent, app: &mut App) -> Outcome<Flow> {
        let (cell, (_, [names, list, _, buttons])) = (Position::new(event.column, event.row), areas(app));
        self.awaits_key &=
            !matches!(event.kind, MouseEventKind::Down(_) | MouseEventKind::ScrollUp | MouseEventKind::ScrollDown);
        let button = match event.kind {
            MouseEventKind::ScrollUp => return self.key(KeyCode::Up.into(), app),
            MouseEventKind::ScrollDown => return self.key(KeyCode::Down.into(), app),
            MouseEventKind::Down(button) => button,
            _ => return Ok(Flow::Stay),
        };
        app.message = None;
        if buttons.contains(cell) {
            return if cell.x < buttons.x + OK_WIDTH { self.accept(app) } else { self.cancel(app) };
        }
        if names.contains(cell) {
            let mut end = names.x;
            let hit = Section::VARIANTS.iter().position(|section| {
                end += section.to_string().len() as u16 + 1;
                cell.x < end
            });
            hit.into_iter().for_each(|index| self.turn_to(index));
        }
        let index = self.list.offset() + usize::from(cell.y.saturating_sub(list.y));
        let Some(row) = rows::of(app, self.section).into_iter().nth(index).filter(|_| list.contains(cell)) else {
            return Ok(Flow::Stay);
        };
        let click = click_of(button, event.modifiers).to_string();
        match row.subject {
            _ if self.list.selected() != Some(index) => self.list.select(Some(index)),
            Subject::Preference(name) if name.ends_with("_click") => {
                row.subject.set(app, if click == row.value { "none" } else { &click })?;
            }
            _ => self.enter(app, row)?,
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        match self.section {
            _ if self.awaits_key => "Press the key for this command  `Esc` leaves it as it is",
            Section::Keys => "`Tab` section  `Enter` adds a key  `Delete` frees its keys  `r` default  `o` OK",
            Section::Dtc => "`Tab` section  `Enter` opens the list, whose changes hold at once  `o` OK",
            _ => "`Tab` section  `Left` `Right` change  `Enter` types  `r` default  `o` OK  `Esc` cancels",
        }
        .into()
    }

    fn side_width(&self) -> u16 {
        WIDTH
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let ((pane, [names, list, help, buttons]), rows) = (areas(app), rows::of(app, self.section));
        theme::focused("Preferences", pane, buffer);
        let name = |section: &Section| {
            [
                Span::styled(
                    section.to_string(),
                    if *section == self.section { theme::SELECTED } else { theme::FAINT },
                ),
                " ".into(),
            ]
        };
        Line::from_iter(Section::VARIANTS.iter().flat_map(name)).render(names, buffer);
        let line = |row: &Row| {
            let mut line = Line::from(format!(" {:LABEL_WIDTH$.LABEL_WIDTH$} ", row.label));
            line.push_span(Span::styled(printable(&row.value), theme::KEY));
            if let Ok(color) = row.value.parse() {
                line.push_span(Span::styled(" ■■■", Style::new().fg(theme::rgb(color))));
            }
            line
        };
        StatefulWidget::render(
            List::new(rows.iter().map(line)).highlight_style(theme::SELECTED),
            list,
            buffer,
            &mut self.list,
        );
        let text = self.list.selected().and_then(|index| rows.get(index)).map_or("", |row| &row.help);
        let help = help.inner(Margin::new(1, 0));
        Paragraph::new(theme::wrapped(text, help.width).join("\n")).style(theme::FAINT).render(help, buffer);
        with_keys(BUTTONS).render(buttons, buffer);
    }
}
