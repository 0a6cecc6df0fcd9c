//! The tabs of the side pane.

mod axes;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

pub use self::axes::{AXES, typed_value};
use super::app::{App, Outcome};
use super::extension::EXTENSIONS;
use super::theme;

/// A tab only shows. To edit in it, a command opens an overlay that takes the keys.
pub struct Tab {
    pub title: &'static str,
    pub draw: fn(&App, Rect, &mut Buffer),
}

/// All tabs, and the index of the one that shows.
fn all(app: &App) -> (Vec<&'static Tab>, usize) {
    let tabs: Vec<_> = EXTENSIONS.iter().flat_map(|extension| extension.tabs).collect();
    let shown = tabs.iter().position(|tab| tab.title == app.tab).unwrap_or(0);
    (tabs, shown)
}

pub fn select(app: &mut App, which: &str) -> Outcome {
    let (tabs, shown) = all(app);
    let index = match which {
        "" | "next" => Some((shown + 1) % tabs.len()),
        "previous" => Some((shown + tabs.len() - 1) % tabs.len()),
        _ => tabs.iter().position(|tab| tab.title.eq_ignore_ascii_case(which)),
    };
    app.tab = tabs[index.ok_or_else(|| format!("there is no tab `{which}`"))?].title;
    app.preferences.side_pane = true;
    Ok(())
}

/// The index of the first tab whose title shows.
fn first_title(tabs: &[&Tab], shown: usize, area: Rect) -> usize {
    let width_from = |first: usize| tabs[first..=shown].iter().map(|tab| tab.title.len() + 2).sum::<usize>();
    (0..shown).find(|&first| width_from(first) + 2 <= area.width.into()).unwrap_or(shown)
}

pub fn title_at(app: &App, column: u16) -> Option<&'static str> {
    let ((tabs, shown), area) = (all(app), app.areas().tabs);
    let mut end = area.x + 1;
    tabs[first_title(&tabs, shown, area)..].iter().map(|tab| tab.title).find(|title| {
        end += title.len() as u16 + 2;
        column < end
    })
}

pub fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let (tabs, shown) = all(app);
    let first = first_title(&tabs, shown, area);
    let title = |(index, tab): (usize, &&Tab)| {
        Span::styled(format!(" {} ", tab.title), if index == shown { theme::SELECTED } else { theme::FAINT })
    };
    let mut room = i32::from(area.width) - 2;
    let fits = |(_, tab): &(usize, &&Tab)| {
        room -= tab.title.len() as i32 + 2;
        room >= 0
    };
    let mut titles: Line = tabs.iter().enumerate().skip(first).take_while(fits).map(title).collect();
    titles.extend((first + titles.spans.len() < tabs.len()).then(|| Span::styled("…", theme::FAINT)));
    let block = theme::pane().title(titles);
    let inside = block.inner(area);
    block.render(area, buffer);
    if !inside.is_empty() {
        (tabs[shown].draw)(app, inside, buffer);
    }
}
