//! A pane of labelled fields, with a preview that follows what is typed.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::grid::Grid;
use crate::dtc::Allowance;
use crate::project::Project;
use crate::text::printable;
use crate::tui::app::{Action, App, Outcome};
use crate::tui::keys::control;
use crate::tui::overlays::{Field, Flow, Overlay};
use crate::tui::theme;

const PREVIEW_JOB: &str = "previewing";
const LONGEST_PREVIEW: Duration = Duration::from_secs(2);
const LABEL_WIDTH: usize = 14;

pub struct Entry {
    /// `{0}` stands for the text of the first entry, and so on.
    label: &'static str,
    hint: &'static str,
    field: Field,
    /// A field holds one line, so a text of several is kept here until it is changed.
    original: Option<String>,
    /// If there are any, it takes only these.
    options: Vec<&'static str>,
}

impl Entry {
    pub fn new(label: &'static str, text: &str, hint: &'static str) -> Self {
        Self { label, hint, field: Field::new(text), original: Some(text.into()), options: Vec::new() }
    }

    pub fn among(self, options: &[&'static str]) -> Self {
        Self { options: options.into(), ..self }
    }

    pub fn switch(label: &'static str, is_on: bool, hint: &'static str) -> Self {
        Self::new(label, if is_on { "on" } else { "off" }, hint).among(&["off", "on"])
    }

    fn text(&self) -> String {
        self.original.clone().unwrap_or_else(|| self.field.text().into())
    }

    fn change(&mut self, change: impl FnOnce(&mut Field)) {
        let before = self.field.text().to_owned();
        change(&mut self.field);
        self.original.take_if(|_| self.field.text() != before);
    }

    fn key(&mut self, key: KeyEvent) {
        let step = match key.code {
            _ if self.options.is_empty() => return self.change(|field| field.key(key)),
            KeyCode::Left => self.options.len() - 1,
            KeyCode::Right | KeyCode::Char(' ') => 1,
            _ => return,
        };
        let index = self.options.iter().position(|option| *option == self.field.text()).unwrap_or(0);
        let next = self.options[(index + step) % self.options.len()];
        self.change(|field| *field = Field::new(next));
    }
}

/// What the fields hold, with the project that they are tried on.
#[derive(Clone)]
pub struct Draft {
    pub texts: Vec<String>,
    pub project: Project,
    /// The name of the definition that the form was opened on.
    pub edited: String,
}

#[derive(Default)]
pub struct Preview {
    /// Why the form cannot be accepted.
    pub fault: Option<String>,
    pub remark: String,
    pub lines: Vec<String>,
    pub grid: Option<Grid>,
}

/// What a form is about.
pub struct Subject {
    pub title: &'static str,
    /// It runs off the drawing thread, and fills in the preview as far as it gets.
    pub check: fn(&Draft, &mut Preview) -> Result<(), String>,
    /// The action closes the form.
    pub accept: fn(&mut App, Draft, Action) -> Outcome,
    /// The percentage of the width that the preview takes beside the fields. Without it, it goes below them.
    pub preview_width: Option<u16>,
}

pub struct Form {
    subject: &'static Subject,
    entries: Vec<Entry>,
    edited: String,
    focus: usize,
    /// The texts for which a preview was last started.
    previewed: Vec<String>,
    preview: Rc<RefCell<Option<Preview>>>,
    is_done: Rc<Cell<bool>>,
}

impl Form {
    pub fn new(subject: &'static Subject, edited: &str, entries: Vec<Entry>) -> Self {
        let (preview, is_done) = Default::default();
        Self { subject, entries, edited: edited.into(), focus: 0, previewed: Vec::new(), preview, is_done }
    }

    fn draft(&self, app: &App) -> Draft {
        let texts = self.entries.iter().map(Entry::text).collect();
        Draft { texts, project: app.project().clone(), edited: self.edited.clone() }
    }

    fn accept(&self, app: &mut App) {
        let (subject, draft, is_done) = (self.subject, self.draft(app), self.is_done.clone());
        let check = move |_: &_| (subject.check)(&draft, &mut Preview::default()).map(|()| draft);
        app.jobs.run("checking", check, move |app, draft| (subject.accept)(app, draft?, closing(is_done)));
    }

    fn label(&self, entry: &Entry) -> String {
        let texts = self.entries.iter().map(|entry| entry.field.text()).enumerate();
        let label = texts.fold(entry.label.to_owned(), |label, (index, text)| {
            label.replace(&format!("{{{index}}}"), &format!("{text:.4}"))
        });
        format!("{label:LABEL_WIDTH$}")
    }

    fn draw_entries(&self, area: Rect, buffer: &mut Buffer) {
        let first = (self.focus + 1).saturating_sub(area.height.into());
        for ((index, entry), row) in self.entries.iter().enumerate().skip(first).zip(area.rows()) {
            let (label, text) = (Span::styled(self.label(entry), theme::HEADING), entry.field.text());
            match (index == self.focus, entry.options.is_empty()) {
                (true, true) => entry.field.draw(&label.content, "", row, buffer),
                (true, false) => {
                    Line::from(vec![label, Span::styled(format!("< {text} >"), theme::SELECTED)]).render(row, buffer)
                }
                (false, _) => Line::from(vec![label.style(theme::FAINT), text.into()]).render(row, buffer),
            }
        }
    }
}

/// Sets the flag by which a pane learns that it is to close.
pub fn closing(is_done: Rc<Cell<bool>>) -> Action {
    Box::new(move |_| {
        is_done.set(true);
        Ok(())
    })
}

impl Overlay for Form {
    fn takes_text(&self) -> bool {
        true
    }

    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let count = self.entries.len();
        match key.code {
            KeyCode::Esc => {
                app.jobs.stop(PREVIEW_JOB);
                return Ok(Flow::Close);
            }
            KeyCode::Down | KeyCode::Tab => self.focus = (self.focus + 1) % count,
            KeyCode::Up | KeyCode::BackTab => self.focus = (self.focus + count - 1) % count,
            _ if key.code == KeyCode::Enter || key == control('s') => self.accept(app),
            _ => self.entries[self.focus].key(key),
        }
        Ok(Flow::Stay)
    }

    fn paste(&mut self, text: &str, _: &mut App) -> Outcome<Flow> {
        let entry = &mut self.entries[self.focus];
        if entry.options.is_empty() {
            entry.change(|field| field.paste(text));
        }
        Ok(Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        if self.is_done.get() {
            app.jobs.stop(PREVIEW_JOB);
            return Ok(Flow::Close);
        }
        let draft = self.draft(app);
        if draft.texts != self.previewed {
            self.previewed.clone_from(&draft.texts);
            let (check, shown) = (self.subject.check, self.preview.clone());
            let work = move |progress: &_| {
                let (_allowance, mut preview) = (Allowance::stoppable(LONGEST_PREVIEW, progress), Preview::default());
                preview.fault = check(&draft, &mut preview).err();
                preview
            };
            app.jobs.start(PREVIEW_JOB, work, move |_, preview| {
                shown.replace(Some(preview));
                Ok(())
            });
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        let change =
            if self.entries[self.focus].options.is_empty() { "`Ctrl-u` empties" } else { "`Left` `Right` change" };
        format!("`Up` `Down` go to a field  {change}  `Enter` accepts  `Esc` cancels")
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let count = self.entries.len() as u16;
        let height = if self.subject.preview_width.is_some() { 28 } else { count + 10 };
        let inside = theme::popup(self.subject.title, 120, height, app.areas().body, buffer).inner(Margin::new(1, 0));
        let preview = self.preview.borrow();
        let (sign, style, verdict) = match &*preview {
            Some(Preview { fault: Some(fault), .. }) => ("✗", theme::ERROR, fault.as_str()),
            Some(Preview { remark, .. }) => ("✓", theme::GOOD, remark.as_str()),
            None => ("…", theme::FAINT, ""),
        };
        let verdict = theme::wrapped(&printable(&format!("{sign} {verdict:.400}")), inside.width);
        let verdict_height = Constraint::Length((verdict.len() as u16).clamp(2, 4));
        let [upper, status, hint] =
            Layout::vertical([Constraint::Fill(1), verdict_height, Constraint::Length(1)]).areas(inside);
        let [fields, rest] = match self.subject.preview_width {
            Some(width) => {
                Layout::horizontal([Constraint::Fill(1), Constraint::Percentage(width)]).spacing(1).areas(upper)
            }
            None => Layout::vertical([Constraint::Length(count), Constraint::Fill(1)]).areas(upper),
        };
        self.draw_entries(fields, buffer);
        Line::styled(self.entries[self.focus].hint, theme::FAINT).render(hint, buffer);
        Paragraph::new(verdict.into_iter().map(|line| Line::styled(line, style)).collect::<Vec<_>>())
            .render(status, buffer);
        let frame = theme::pane().title(" preview ");
        let within = frame.inner(rest);
        frame.render(rest, buffer);
        if let Some(Preview { lines, grid, .. }) = &*preview {
            Paragraph::new(lines.iter().map(|line| Line::from(printable(line))).collect::<Vec<_>>())
                .render(within, buffer);
            grid.iter().for_each(|grid| grid.draw(within, buffer));
        }
    }
}
