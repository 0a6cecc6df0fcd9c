//! Jump labels: letter tags on all that is worth going to, and typing one goes there.

use std::collections::HashMap;

use crossterm::event::{KeyCode, KeyEvent};

use super::Precision;
use crate::detect::{Target, TargetKind, targets};
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::sequence::Order;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::keys;
use crate::tui::marks::Mark;
use crate::tui::overlays::{Flow, Overlay, looking_only};
use crate::tui::view::{Pin, Scene};

pub const COMMANDS: &[Command] = &[Command::new(
    Menu::Cursor,
    "jump",
    "Tag the ticks, curve ends, markers and marks; typing a tag goes there",
    jump,
)
.keys(&["g"])];

/// Without `l`, which looks like a line.
const LETTERS: &str = "abcdefghijkmnopqrstuvwxyz";

const ROOM_FOR_MARKS: usize = 10;
const AXIS_COLOR: Color = Color([255, 210, 0]);

/// Those of the whole picture, found once.
#[derive(Default)]
struct Targets(Option<Vec<Target>>);

pub fn forget(app: &mut App) {
    app.state_mut::<Targets>().0 = None;
}

fn jump(app: &mut App, _: &str) -> Outcome {
    if app.state_mut::<Targets>().0.is_some() {
        app.open(Jump::default());
        return Ok(());
    }
    let picture = app.pyramid()?.picture().clone();
    app.jobs.run(
        "looking for ticks and ends",
        move |progress| targets(&picture, progress),
        |app, found| {
            app.state_mut::<Targets>().0 = Some(found?);
            jump(app, "")
        },
    );
    Ok(())
}

struct Tag {
    text: String,
    at: Pixel,
    /// Where it is written: at its place, or beside it if that is taken.
    shown_at: Pixel,
    color: Color,
    target: Option<Target>,
}

/// As many as can be are one letter, and none is the start of another.
pub fn names(count: usize) -> impl Iterator<Item = String> {
    let prefixes = count.saturating_sub(LETTERS.len()).div_ceil(LETTERS.len() - 1).min(LETTERS.len());
    let (single, leading) = LETTERS.split_at(LETTERS.len() - prefixes);
    let pairs = leading.chars().flat_map(|first| LETTERS.chars().map(move |second| format!("{first}{second}")));
    single.chars().map(String::from).chain(pairs)
}

fn rank(kind: TargetKind) -> u8 {
    match kind {
        TargetKind::Corner | TargetKind::AxisEnd => 0,
        TargetKind::Tick => 1,
        TargetKind::GridCrossing => 2,
        TargetKind::LineTip => 3,
        _ => 4,
    }
}

/// A tag on a coloured curve has its colour, which tells it from a neighbour's.
fn ink_color(app: &App, at: Pixel) -> Color {
    let ((column, row), plain) = (at.index(), app.preferences.start_color);
    let Some(pyramid) = &app.picture else { return plain };
    let near = (-1..=1).flat_map(|dy| (-1..=1).map(move |dx| pyramid.picture().color(column + dx, row + dy)));
    let boldest = near.max_by_key(|color| color.difference(pyramid.paper()));
    boldest.filter(|color| color.difference(Color([color.luma(); 3])) > 40).unwrap_or(plain)
}

/// Names go by kind and then in reading order, with marks last. So the whole picture has the same tags on any
/// screen, and placing a mark changes none.
fn tags(app: &App) -> Vec<Tag> {
    let (viewport, preferences) = (app.viewport(), &app.preferences);
    let mut found = app.state::<Targets>().and_then(|targets| targets.0.clone()).unwrap_or_default();
    found.retain(|target| viewport.cell_of(target.at).is_some());
    found.order_by_key(|target| {
        let (column, row) = target.at.index();
        (rank(target.kind), row, column)
    });
    let color = |target: &Target| if rank(target.kind) < 3 { AXIS_COLOR } else { ink_color(app, target.at) };
    let mut places: Vec<_> = found.iter().map(|target| (target.at, color(target), Some(*target))).collect();
    for (mark, at) in Mark::placed(app) {
        if places.iter().all(|place| place.0.distance(at) > 0.3) {
            places.push((at, mark.color(preferences), None));
        }
    }
    places.retain(|place| viewport.cell_of(place.0).is_some());
    let mut taken = HashMap::<_, Pixel>::new();
    let tag = |(text, (at, color, target)): (String, (Pixel, _, Option<Target>))| {
        // It gives way to the side on which it lies.
        let own = viewport.cell_of(at)?;
        let rival = (own.x - 1..=own.x + 2).find_map(|x| taken.get(&(x, own.y))).unwrap_or(&at);
        let (right, down) = ((at.x - rival.x).signum(), (at.y - rival.y).signum());
        let (width, offsets) = (text.len() as u16, [(0.0, 0.0), (0.0, down), (2.0 * right, 0.0)]);
        // Off its place, a tick's tag would be taken for that of the next tick.
        let tries = if target.is_some_and(|target| rank(target.kind) < 3) { 1 } else { offsets.len() };
        let (shown_at, cell) = offsets.into_iter().take(tries).find_map(|(columns, rows)| {
            let shown_at = at + Pixel::new(columns * viewport.cell.x, rows * viewport.cell.y);
            let cell = viewport.cell_of(shown_at)?;
            (cell.x - 1..=cell.x + width).all(|x| !taken.contains_key(&(x, cell.y))).then_some((shown_at, cell))
        })?;
        taken.extend((cell.x..cell.x + width).map(|x| ((x, cell.y), at)));
        Some(Tag { text, at, shown_at, color, target })
    };
    names(places.len().max(found.len() + ROOM_FOR_MARKS)).zip(places).filter_map(tag).collect()
}

#[derive(Default)]
struct Jump {
    typed: String,
}

impl Overlay for Jump {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let Some(letter) = keys::typed(key).filter(char::is_ascii_lowercase) else {
            self.typed.clear();
            return Ok(if key.code == KeyCode::Esc { Flow::Close } else { looking_only(key, app) });
        };
        let typed = std::mem::take(&mut self.typed) + &letter.to_string();
        let tag = tags(app).into_iter().find(|tag| tag.text.starts_with(&typed));
        let tag = tag.ok_or_else(|| format!("there is no tag `{typed}`"))?;
        if tag.text != typed {
            self.typed = typed;
            return Ok(Flow::Stay);
        }
        app.move_cursor(tag.at, Precision::Exact);
        app.aim.target = tag.target;
        Ok(Flow::Close)
    }

    fn guide(&self, app: &App) -> String {
        format!("Type a tag to go there  `{}` zooms in, for tags that do not fit  `Esc` cancels", app.key("zoom in"))
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        let pin = |tag: Tag| Pin { text_at: tag.shown_at, ..Pin::new(tag.at, tag.text, tag.color) };
        scene.pins = tags(app).into_iter().filter(|tag| tag.text.starts_with(&self.typed)).map(pin).collect();
        scene.hides_cursor = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_enough_names_and_none_starts_another() {
        for count in [1, 25, 26, 49, 50, 300, 625] {
            let names: Vec<_> = names(count).take(count).collect();
            assert_eq!(names.len(), count);
            assert!(names.iter().all(|name| names.iter().filter(|other| other.starts_with(name)).count() == 1));
        }
    }
}
