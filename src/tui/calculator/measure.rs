//! Measuring on the picture: corners are set at the cursor, which is always the next one.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::{Calculation, calculation};
use crate::detect::Want;
use crate::geometry::Pixel;
use crate::project::scripting::{Figure, measures};
use crate::tui::app::{App, Outcome};
use crate::tui::overlays::{Flow, Overlay, looking_only};
use crate::tui::theme;
use crate::tui::view::{Pin, Scene, Stroke};

const MOST_CORNERS: usize = 500;

struct Measuring {
    /// None without a calibration.
    figure: Option<Figure>,
}

pub fn open(app: &mut App, _: &str) -> Outcome {
    app.pyramid()?;
    calculation(app).measured.clear();
    app.open(Measuring { figure: Figure::of(app.project(), app.series()).ok() });
    Ok(())
}

fn corners(app: &App) -> &[Pixel] {
    app.state::<Calculation>().map_or(&[], |state| &state.measured)
}

fn path(app: &App) -> Vec<Pixel> {
    let mut path = [corners(app), &[app.aim.cursor]].concat();
    path.dedup();
    path
}

impl Overlay for Measuring {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let want = match key.code {
            KeyCode::Esc | KeyCode::Char('q' | '|') => return Ok(Flow::Close),
            KeyCode::Backspace | KeyCode::Delete => {
                calculation(app).measured.pop();
                return Ok(Flow::Stay);
            }
            KeyCode::Char(':') => return Ok(Flow::Pass),
            KeyCode::Enter | KeyCode::Char(' ') => None,
            KeyCode::Char('c') => Some(Want::Line),
            KeyCode::Char('m') => Some(Want::Marker),
            KeyCode::Char('t') => Some(Want::Reference),
            _ => return Ok(looking_only(key, app)),
        };
        if corners(app).len() == MOST_CORNERS {
            return Err(format!("a measurement may have {MOST_CORNERS} corners").into());
        }
        want.map(|want| app.aim_at(want, "the corner")).transpose()?;
        calculation(app).measured = path(app);
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        "`Enter` adds a corner; `c` on a curve, `m` marker, `t` tick  `Delete` undoes  `Esc` ends".into()
    }

    fn side_width(&self) -> u16 {
        32
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        let (path, color) = (path(app), app.preferences.cursor_color);
        if let [first, _, .., last] = path[..] {
            scene.strokes.push(Stroke { opacity: 0.4, ..Stroke::new(vec![last, first], color, '.') });
        }
        scene.strokes.push(Stroke::new(path, color, '*'));
        scene
            .pins
            .extend((1..).zip(corners(app)).map(|(number, &at): (u32, _)| Pin::new(at, number.to_string(), color)));
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let inside: Rect = theme::focused("Measure", app.areas().tabs, buffer);
        let row = |(name, value): (&str, String)| match name {
            "" => Line::styled(format!(" {value}"), theme::HEADING),
            _ => Line::from(vec![Span::styled(format!("  {name:9}"), theme::FAINT), value.into()]),
        };
        let mut lines: Vec<_> = measures(&path(app), self.figure.as_ref()).into_iter().map(row).collect();
        if lines.is_empty() {
            lines.push(Line::styled(" Set a corner, and move on.", theme::FAINT));
        }
        Paragraph::new(lines).render(inside, buffer);
    }
}
