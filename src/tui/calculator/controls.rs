//! The sliders, check boxes, fields and buttons of a script.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{List, ListState, StatefulWidget};

use super::{Calculation, calculation, state};
use crate::number;
use crate::project::scripting::{Control, Deed, Setting, Voice};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::overlays::Prompt;
use crate::tui::theme;

const WIDEST_NAME: usize = 14;
const VALUE_WIDTH: usize = 11;

#[derive(Default)]
pub struct Controls {
    list: ListState,
    /// Where the first slider's bar was last drawn.
    bar: Rect,
}

impl Controls {
    fn index(&self, state: &Calculation) -> usize {
        self.list.selected().unwrap_or(0).min(state.controls().len().saturating_sub(1))
    }

    pub fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome {
        let state = calculation(app);
        let (index, count) = (self.index(state), state.controls().len().max(1));
        let far = if key.modifiers.contains(KeyModifiers::SHIFT) { 10.0 } else { 1.0 };
        let mut turn = |steps: f64| state.turn(index, |control| control.setting.turn(steps));
        match key.code {
            KeyCode::Up | KeyCode::Char('k') => self.list.select(Some((index + count - 1) % count)),
            KeyCode::Down | KeyCode::Char('j') => self.list.select(Some((index + 1) % count)),
            KeyCode::Left | KeyCode::Char('h') => turn(-far),
            KeyCode::Right | KeyCode::Char('l') => turn(far),
            KeyCode::Char('H') => turn(-10.0),
            KeyCode::Char('L') => turn(10.0),
            KeyCode::Home => turn(f64::NEG_INFINITY),
            KeyCode::End => turn(f64::INFINITY),
            KeyCode::Enter | KeyCode::Char(' ') => activate(app, index),
            _ => {}
        }
        Ok(())
    }

    /// A slider goes to the pointer, and any other control acts as on Enter.
    pub fn mouse(&mut self, event: MouseEvent, app: &mut App) {
        let is_click = matches!(event.kind, MouseEventKind::Down(_));
        let row = event.row.checked_sub(self.bar.y).map(|row| self.list.offset() + usize::from(row));
        let Some(index) = (if is_click { row } else { self.list.selected() }) else { return };
        let Some(control) = calculation(app).controls().get(index) else { return };
        self.list.select(Some(index));
        match control.setting {
            Setting::Slider { from, to, step, .. }
                if !is_click || (self.bar.x..self.bar.right()).contains(&event.column) =>
            {
                let share = (f64::from(event.column) - f64::from(self.bar.x)) / f64::from(self.bar.width.max(2) - 1);
                calculation(app).turn(index, |control| {
                    control.setting.set_number(from);
                    control.setting.turn((share * (to - from) / step).round());
                });
            }
            _ if is_click => activate(app, index),
            _ => {}
        }
    }

    pub fn guide(&self, state: &Calculation) -> &'static str {
        match state.controls().get(self.index(state)).map(|control| &control.setting) {
            Some(Setting::Slider { .. }) => "`Left` `Right` slide  `Enter` types",
            Some(Setting::Checkbox(_)) => "`Space` switches",
            Some(Setting::Button(_)) => "`Enter` presses",
            _ => "`Enter` types",
        }
    }

    pub fn draw(&mut self, state: &Calculation, has_keys: bool, area: Rect, buffer: &mut Buffer) {
        let (controls, selected) = (state.controls(), self.index(state));
        let labelled =
            controls.iter().filter(|control| !matches!(control.setting, Setting::Checkbox(_) | Setting::Button(_)));
        let name_width = labelled.map(|control| control.name.len()).max().unwrap_or(0).min(WIDEST_NAME);
        let bar_width = usize::from(area.width).saturating_sub(name_width + VALUE_WIDTH + 2).min(60);
        self.bar = Rect::new(area.x + name_width as u16 + 1, area.y, bar_width as u16, 1);
        let row = |(index, Control { name, setting, .. }): (usize, &Control)| {
            let style = if has_keys && index == selected { theme::SELECTED } else { Style::new() };
            let label = Span::styled(format!("{name:name_width$.name_width$}"), style);
            match setting {
                Setting::Slider { value, from, to, .. } => {
                    let bar =
                        Span::styled(format!(" {} ", theme::bar((value - from) / (to - from), bar_width)), theme::KEY);
                    Line::from(vec![label, bar, shown(*value).into()])
                }
                Setting::Checkbox(is_on) => {
                    Span::styled(format!("[{}] {name}", if *is_on { 'x' } else { ' ' }), style).into()
                }
                Setting::Number(value) => Line::from(vec![label, format!(" = {}", number::text(*value)).into()]),
                Setting::Text(text) => Line::from(vec![label, printable(&format!(" = \"{text}\"")).into()]),
                Setting::Button(_) => Span::styled(printable(&format!("< {name} >")), style).into(),
            }
        };
        *self.list.offset_mut() = self.list.offset().min(controls.len().saturating_sub(area.height.into()));
        self.list.select(Some(selected));
        List::new(controls.iter().enumerate().map(row)).render(area, buffer, &mut self.list);
    }
}

/// With fewer digits if it would be cut off, which would make it another number.
fn shown(value: f64) -> String {
    let with = |digits: i32| number::text(number::rounded(value, value.abs() / 10_f64.powi(digits)));
    (1..12).rev().map(with).find(|text| text.len() <= VALUE_WIDTH).unwrap_or_else(|| format!("{value:.3e}"))
}

fn activate(app: &mut App, index: usize) {
    let state = calculation(app);
    let Some(control) = state.controls().get(index).cloned() else { return };
    let label = format!("{} = ", control.name);
    match &control.setting {
        Setting::Checkbox(is_on) => state.turn(index, |control| control.setting = Setting::Checkbox(!is_on)),
        Setting::Button(_) => {
            state.printer.note(Voice::Entry, &format!("< {} >", control.name));
            state::start(app, Deed::Press(control));
        }
        Setting::Text(text) => {
            let accept = move |app: &mut App, typed: &str| {
                calculation(app).turn(index, |control| control.setting = Setting::Text(typed.into()));
                Ok(())
            };
            app.open(Prompt::new(label, accept).filled(text));
        }
        Setting::Slider { value, .. } | Setting::Number(value) => {
            let accept = move |app: &mut App, typed: &str| {
                let number = app.project().environment().number(typed)?;
                calculation(app).turn(index, |control| control.setting.set_number(number));
                Ok(())
            };
            app.open(Prompt::new(label, accept).suggests(number::text(*value)));
        }
    }
}
