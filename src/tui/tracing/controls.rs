//! The Trace tab, and the six controls.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};

use crate::project::Data;
use crate::trace::{Control, Controls};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, first_word, starting};
use crate::tui::guide::with_keys;
use crate::tui::marks::Mark;
use crate::tui::overlays::{Flow, Overlay, looking_only};
use crate::tui::tabs::Tab;
use crate::tui::theme;

pub const TAB: Tab = Tab { title: "Trace", draw };

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Action, "controls", "Adjust the tracer's controls, each from 0 to 10", controls)
        .takes("[NAME N|reset]")
        .keys(&["C"])
        .completes(|_, start| starting(start, Control::ALL.map(word).into_iter().chain(["reset".into()])))];

fn word(control: Control) -> String {
    control.name().replace(' ', "-")
}

fn controls(app: &mut App, typed: &str) -> Outcome {
    let (name, setting) = first_word(typed);
    match name {
        "" => app.open(Sliders::default()),
        "reset" => set(app, Controls::default()),
        _ => {
            let control = Control::ALL.into_iter().find(|&control| word(control) == name);
            let control = control.ok_or_else(|| format!("the controls are {}", Control::ALL.map(word).join(", ")))?;
            let setting = setting.parse().ok().filter(|&setting| setting <= Control::MOST);
            let setting = setting.ok_or_else(|| format!("give a whole number from 0 to {}", Control::MOST))?;
            set(app, app.series().controls.with(control, setting));
        }
    }
    app.tab = TAB.title;
    Ok(())
}

fn set(app: &mut App, controls: Controls) {
    app.edit_series("change the trace controls", |series| series.controls = controls);
}

fn slider(controls: Controls, control: Control) -> Line<'static> {
    let setting = controls.get(control);
    let bar = theme::bar(f64::from(setting) / f64::from(Control::MOST), 10);
    let style = if setting == Control::USUAL { theme::FAINT } else { theme::KEY };
    Line::from(vec![format!(" {:11}", control.name()).into(), Span::styled(bar, style), format!(" {setting:2}").into()])
}

fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let (series, marks) = (app.series(), &app.series().marks);
    let row = |command: &str, text: String| with_keys(&format!(" `{}` {text}", app.key(command)));
    let place = |mark: Mark, otherwise: &str| mark.place(app).map_or(otherwise.into(), |at| at.to_string());
    let heading = marks.direction.map_or(String::new(), |degrees| format!(" {degrees}°"));
    let mut lines = vec![
        row("start", format!("start  {}{heading}", place(Mark::Start, "not placed"))),
        row("end", format!("end    {}", place(Mark::End, "not placed"))),
        row("color", format!("colour {}", place(Mark::Color, "at the start"))),
        row("hint", format!("hints  {}", marks.hints.len())),
        row("choose", format!("points {}", series.choice)),
    ];
    let mut remark = |text: String, style: Style| {
        let wrapped = theme::wrapped(&text, area.width.saturating_sub(2));
        lines.extend(wrapped.into_iter().map(|line| Line::styled(format!(" {line}"), style)));
    };
    match (&series.data, super::chosen(app)) {
        _ if series.trace_is_outdated() => remark("the trace is behind its marks".into(), theme::WARNING),
        (_, Some(Err(error))) => remark(error.clone(), theme::ERROR),
        (_, Some(Ok(points))) => remark(format!("{} points", points.len()), theme::GOOD),
        (Data::Traced(traced), None) => remark(format!("{} points", traced.path.len()), theme::GOOD),
        _ => {}
    }
    series.doubts.iter().take(area.height.into()).for_each(|doubt| remark(format!("? {doubt}"), theme::WARNING));
    lines.push(row("controls", "controls".into()));
    lines.extend(Control::ALL.map(|control| slider(series.controls, control)));
    Paragraph::new(lines).render(area, buffer);
}

/// It lies over the side pane, so that the trace can be watched as it follows.
#[derive(Default)]
struct Sliders {
    selected: usize,
}

impl Overlay for Sliders {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (count, control, controls) = (Control::ALL.len(), Control::ALL[self.selected], app.series().controls);
        let turned = |by: i8| controls.with(control, controls.get(control).saturating_add_signed(by));
        match key.code {
            KeyCode::Esc | KeyCode::Enter => return Ok(Flow::Close),
            KeyCode::Up | KeyCode::Char('k') => self.selected = (self.selected + count - 1) % count,
            KeyCode::Down | KeyCode::Char('j') => self.selected = (self.selected + 1) % count,
            KeyCode::Left | KeyCode::Char('h') => set(app, turned(-1)),
            KeyCode::Right | KeyCode::Char('l') => set(app, turned(1)),
            KeyCode::Char('r') => set(app, Controls::default()),
            _ => return Ok(looking_only(key, app)),
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, app: &App) -> String {
        format!(
            "`Up` `Down` select  `Left` `Right` adjust  `r` resets  `{}` shows the ink  `Enter` closes",
            app.key("ink")
        )
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let areas = app.areas();
        let (width, height) = (areas.tabs.width.max(27), areas.tabs.height.max(11).min(areas.body.height));
        let pane = Rect::new(areas.body.right() - width, areas.body.bottom() - height, width, height);
        let mut lines = Control::ALL.map(|control| slider(app.series().controls, control)).to_vec();
        lines[self.selected].spans[0].style = theme::SELECTED;
        let effect = theme::wrapped(Control::ALL[self.selected].effect(), width - 4);
        lines.extend(effect.into_iter().map(|line| Line::from(format!(" {line}"))));
        Clear.render(pane, buffer);
        theme::pane().title(" Trace controls ").render(pane, buffer);
        Paragraph::new(lines).render(pane.inner(Margin::new(1, 1)), buffer);
    }
}
