//! The slow replay, which shows why a trace went as it did.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent};

use super::{Order, trace_color};
use crate::geometry::{Pixel, Region};
use crate::picture::Color;
use crate::trace::{Replay, replay};
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::overlays::{Flow, Overlay, looking_only};
use crate::tui::view::{Scene, Stroke};

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Action, "replay", "Watch the trace advance, with its direction and candidates", start)
        .keys(&["T"])];

const PACE: Duration = Duration::from_millis(100);
const BOX_COLOR: Color = Color([40, 170, 70]);
const TAIL_COLOR: Color = Color([255, 140, 0]);

fn start(app: &mut App, _: &str) -> Outcome {
    let (picture, order) = (app.pyramid()?.picture().clone(), Order::of(app));
    let work = move |progress: &_| replay(&picture, &order.marks, order.controls, progress);
    app.jobs.run("preparing the replay", work, |app, replay| {
        let mut player = Player { replay: replay?, index: 0, due: Some(Instant::now() + PACE) };
        player.advance(0, app);
        app.open(player);
        Ok(())
    });
    Ok(())
}

struct Player {
    replay: Replay,
    index: usize,
    /// When the next step shows. `None` in a pause.
    due: Option<Instant>,
}

impl Player {
    fn last(&self) -> usize {
        self.replay.steps.len().saturating_sub(1)
    }

    fn advance(&mut self, steps: isize, app: &mut App) {
        self.index = self.index.saturating_add_signed(steps).min(self.last());
        if let Some(step) = self.replay.steps.get(self.index) {
            app.move_cursor(step.at, Precision::Exact);
        }
    }
}

impl Overlay for Player {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let steps = match key.code {
            KeyCode::Esc | KeyCode::Enter => return Ok(Flow::Close),
            KeyCode::Char(' ') => {
                self.due = self.due.xor(Some(Instant::now()));
                return Ok(Flow::Stay);
            }
            KeyCode::Left | KeyCode::Char('h') => -1,
            KeyCode::Right | KeyCode::Char('l') => 1,
            KeyCode::Up | KeyCode::Char('k' | 'H') => -20,
            KeyCode::Down | KeyCode::Char('j' | 'L') => 20,
            _ => return Ok(looking_only(key, app)),
        };
        self.due = None;
        self.advance(steps, app);
        Ok(Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            self.advance(1, app);
            self.due = (self.index < self.last()).then(|| Instant::now() + PACE);
        }
        Ok(Flow::Stay)
    }

    fn wake_at(&self) -> Option<Instant> {
        self.due
    }

    fn guide(&self, _: &App) -> String {
        let (step, count, effect) =
            (self.index + 1, self.last() + 1, if self.due.is_some() { "pauses" } else { "plays" });
        format!("Step {step} of {count}  `Space` {effect}  `Left` `Right` step  `Up` `Down` skip  `Esc` ends")
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        let (Some(step), trace) = (self.replay.steps.get(self.index), &self.replay.trace) else { return };
        let corner = Pixel::new(step.reach, step.reach);
        scene.strokes = vec![
            Stroke::new(
                trace.path.iter().take(step.reached).copied().collect(),
                trace_color(app, Some(trace.ink)),
                '*',
            ),
            Stroke::closed(Region::Rectangle(step.at - corner, step.at + corner).outline(), BOX_COLOR, ':'),
            Stroke::new(vec![step.tail, step.at], TAIL_COLOR, '~'),
        ];
        // The better a candidate, the lighter its green.
        let shade = |rating: f32| Color([(120.0 * rating) as u8, (90.0 + 165.0 * rating) as u8, 40]);
        scene.dots = step.candidates.iter().map(|&(at, rating)| (at, shade(rating))).collect();
    }
}
