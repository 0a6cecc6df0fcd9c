//! Kitty's graphics. The terminal holds numbered images, and shows parts of them where it is told to.

use std::collections::BTreeMap;

use image::{DynamicImage, RgbImage};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;
use ratatui::widgets::Widget;
use ratatui_image::protocol::{Protocol, kitty::Kitty};

use super::abilities::{Look, passed_through};
use super::patches::rectangles;

/// In tmux an image is named by the colour of its cells, and one of the 256 passes through unchanged.
const NUMBERS: std::ops::RangeInclusive<u8> = 16..=255;
const PLACEHOLDER: char = '\u{10eeee}';
/// In cells.
pub const LARGEST: Size = Size::new(255, 255);

/// A cell of an image that the terminal holds.
#[derive(Clone, Copy, PartialEq)]
pub struct Source {
    pub number: u8,
    pub cell: Position,
}

#[derive(Default)]
pub struct Store {
    /// Each image, with the areas of the screen where parts of it are placed.
    held: BTreeMap<u8, Vec<Rect>>,
    highest: u8,
    in_tmux: bool,
    /// The accents by which a placeholder counts rows and columns.
    accents: Vec<char>,
}

impl Store {
    pub fn is_crowded(&self) -> bool {
        self.held.len() > NUMBERS.len() / 2
    }

    /// A number for a new image.
    pub fn reserve(&mut self, look: Look) -> Option<u8> {
        let number = NUMBERS.into_iter().find(|number| !self.held.contains_key(number))?;
        self.held.insert(number, Vec::new());
        (self.highest, self.in_tmux) = (self.highest.max(number), look.in_tmux);
        Some(number)
    }

    /// The numbers of all others are used again, which replaces them. Deleting one would make kitty 0.26 drop
    /// every image that is hidden just then.
    pub fn keep_only(&mut self, used: impl Iterator<Item = u8>) {
        let mut is_used = [false; 256];
        used.for_each(|number| is_used[usize::from(number)] = true);
        self.held.retain(|number, _| is_used[usize::from(*number)]);
    }

    /// Forgets all, and gives what frees it in the terminal.
    pub fn clear(&mut self) -> String {
        let Self { highest, in_tmux, .. } = std::mem::take(self);
        (*NUMBERS.start()..=highest).map(|number| passed_through(&command(number, "a=d,d=I"), in_tmux)).collect()
    }

    /// Makes each cell of the screen show its source. Gives what to send where.
    pub fn show(&mut self, sources: &[Option<Source>], frame: &mut Buffer, look: Look) -> Vec<(Position, String)> {
        if look.in_tmux {
            self.write_placeholders(sources, frame);
            return Vec::new();
        }
        let source = |at: Position| sources[frame.index_of(at.x, at.y)];
        let mut bounds = BTreeMap::<u8, Rect>::new();
        for (at, source) in frame.area.positions().filter_map(|at| Some((Rect::new(at.x, at.y, 1, 1), source(at)?))) {
            bounds.entry(source.number).and_modify(|bounds| *bounds = bounds.union(at)).or_insert(at);
        }
        let mut sequences = Vec::new();
        for (&number, placed) in &mut self.held {
            let is_own = |at| source(at).is_some_and(|source| source.number == number);
            let areas = rectangles(bounds.get(&number).copied().unwrap_or_default(), LARGEST, is_own);
            if *placed == areas {
                continue;
            }
            sequences.extend(placed.first().map(|old| (old.as_position(), command(number, "a=d,d=i"))));
            for (area, first) in areas.iter().filter_map(|area| Some((area, source(area.as_position())?.cell))) {
                let ((across, down), Size { width, height }) = (look.cell, area.as_size());
                let part =
                    format!("x={},y={},w={},h={}", first.x * across, first.y * down, width * across, height * down);
                sequences.push((area.as_position(), command(number, &format!("a=p,C=1,{part},c={width},r={height}"))));
            }
            *placed = areas;
        }
        sequences
    }

    /// Tmux moves and hides placeholders like any text. One that carries on from its left neighbour needs no accents.
    fn write_placeholders(&mut self, sources: &[Option<Source>], frame: &mut Buffer) {
        if self.accents.is_empty() {
            self.accents = accents();
        }
        let mut expected = None;
        for (target, &source) in frame.content.iter_mut().zip(sources) {
            if let Some(Source { number, cell }) = source {
                let counts = [cell.y, cell.x, (id(number) >> 24) as u16].into_iter().filter(|_| source != expected);
                let accents = counts.filter_map(|count| self.accents.get(usize::from(count)).copied());
                *target = Cell::EMPTY;
                target.set_symbol(&[PLACEHOLDER].into_iter().chain(accents).collect::<String>());
                target.set_fg(Color::Indexed(number));
            }
            expected = source.map(|it| Source { cell: Position::new(it.cell.x + 1, it.cell.y), ..it });
        }
    }
}

/// Sends an image without showing it.
pub fn transmission(image: DynamicImage, size: Size, number: u8, look: Look) -> Option<String> {
    let cells = rendered(Kitty::new(image, size, id(number), look.in_tmux, look.compresses, false).ok()?, size);
    let sequence = cells.first()?.symbol().split(PLACEHOLDER).next()?;
    Some(if look.in_tmux { sequence.into() } else { sequence.replacen("a=T,U=1,", "a=t,", 1) })
}

/// The top byte keeps two unplots in one terminal apart.
fn id(number: u8) -> u32 {
    (std::process::id() % 250 + 1) << 24 | u32::from(number)
}

fn command(number: u8, keys: &str) -> String {
    format!("\x1b_Gq=2,i={},{keys}\x1b\\", id(number))
}

fn rendered(kitty: Kitty, size: Size) -> Vec<Cell> {
    let mut buffer = Buffer::empty(Rect::new(0, 0, size.width, size.height));
    ratatui_image::Image::new(&Protocol::Kitty(kitty)).render(buffer.area, &mut buffer);
    buffer.content
}

/// Ratatui-image keeps its table of them to itself, but writes one for each row of an image.
fn accents() -> Vec<char> {
    let size = Size::new(1, LARGEST.height + 1);
    let cells = Kitty::new(RgbImage::new(1, 1).into(), size, 1, false, false, false).map(|kitty| rendered(kitty, size));
    cells.iter().flatten().filter_map(|cell| cell.symbol().rsplit(PLACEHOLDER).next()?.chars().next()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::preferences::{ColorDepth, DisplayMode};

    /// Shows an image of four cells with a hole in its second.
    fn shown_around_a_hole(in_tmux: bool) -> (String, Vec<(Position, String)>, Buffer) {
        let (display, colors) = (DisplayMode::Kitty, ColorDepth::Truecolor);
        let (look, mut store) = (Look { display, colors, cell: (10, 20), in_tmux, compresses: true }, Store::default());
        let number = store.reserve(look).unwrap();
        let sent = transmission(RgbImage::new(40, 20).into(), Size::new(4, 1), number, look).unwrap();
        let sources = [0, 1, 2, 3].map(|x| (x != 1).then_some(Source { number, cell: Position::new(x, 0) }));
        let mut frame = Buffer::empty(Rect::new(0, 0, 4, 1));
        let sequences = store.show(&sources, &mut frame, look);
        assert!(store.show(&sources, &mut frame, look).is_empty());
        assert!(store.clear().contains("d=I") && store.clear().is_empty());
        (sent, sequences, frame)
    }

    #[test]
    fn parts_of_an_image_are_placed_around_text() {
        let (sent, sequences, _) = shown_around_a_hole(false);
        assert!(sent.contains("a=t,") && !sent.contains("U=1"));
        assert_eq!(sequences.iter().map(|(at, _)| at.x).collect::<Vec<_>>(), [0, 2]);
        assert!(sequences[1].1.contains("x=20,y=0,w=20,h=20,c=2,r=1"));
    }

    #[test]
    fn in_tmux_a_placeholder_after_text_says_its_row_and_column() {
        let (sent, _, frame) = shown_around_a_hole(true);
        assert!(sent.starts_with("\x1bPtmux;") && sent.contains("U=1"));
        assert!(frame[(2, 0)].symbol().starts_with("\u{10eeee}\u{305}\u{30e}"));
        assert_eq!((frame[(1, 0)].symbol(), frame[(3, 0)].symbol()), (" ", "\u{10eeee}"));
    }
}
