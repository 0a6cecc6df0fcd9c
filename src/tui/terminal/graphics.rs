//! Real pixels, sent as patches: only the cells whose pixels changed or came back from under a popup.
//!
//! So a cursor step costs two small images, with every protocol alike. Ratatui-image encodes them.

use image::{DynamicImage, GenericImageView, RgbImage};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;
use ratatui::widgets::Widget;
use ratatui_image::protocol::{Protocol, iterm2::Iterm2, kitty::Kitty, sixel::Sixel};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::abilities::{Look, passed_through};
use crate::project::preferences::DisplayMode;
use crate::tui::view::{IMAGE_CELL, Image};

/// With more patches than this for an image, one that covers them all is cheaper.
const MOST_PATCHES: usize = 12;
/// Xterm cuts off a sixel image beyond 1000 pixels either way.
const LONGEST_SIDE: u16 = 1000;
/// Kitty's images are named by a cell's colour. One of the 256 passes through tmux unchanged.
const KITTY_NUMBERS: std::ops::RangeInclusive<u8> = 16..=255;
const KITTY_PLACEHOLDER: char = '\u{10eeee}';
const KITTY_LONGEST_SIDE: u16 = 255;

/// What an image's cell shows.
#[derive(Clone, Copy, PartialEq)]
struct Shown {
    hash: u64,
    /// With kitty, the number of its image, and its row and column in that.
    source: (u8, u16, u16),
}

#[derive(Default)]
pub struct Graphics {
    /// For each cell of the screen.
    cells: Vec<Option<Shown>>,
    /// The images that kitty holds.
    held: Vec<u8>,
    in_tmux: bool,
    /// The accents by which kitty counts rows and columns.
    accents: Vec<char>,
}

impl Graphics {
    /// Forgets all, and gives what frees it in the terminal.
    pub fn reset(&mut self) -> String {
        self.cells.clear();
        self.free_unused()
    }

    /// Gives what to send where. With kitty, it also writes the cells that place the images.
    pub fn update(&mut self, frame: &mut Buffer, images: &[Image], look: Look) -> Vec<(Position, String)> {
        self.in_tmux = look.in_tmux;
        self.cells.resize(frame.content.len(), None);
        let owner = |at: Position| images.iter().rposition(|image| image.area.contains(at));
        let owners: Vec<_> =
            frame.area.positions().map(|at| owner(at).filter(|_| frame[at].symbol() == IMAGE_CELL)).collect();
        self.cells.iter_mut().zip(&owners).filter(|(_, owner)| owner.is_none()).for_each(|(cell, _)| *cell = None);
        let is_kitty = look.display == DisplayMode::Kitty;
        if self.held.len() > KITTY_NUMBERS.len() / 2 {
            self.cells.fill(None);
        }
        let mut sequences = Vec::new();
        for (index, image) in images.iter().enumerate() {
            let (hashes, area) = (cell_hashes(image, look.cell), image.area);
            let hash = |at: Position| {
                hashes[usize::from(at.y - area.y) * usize::from(area.width) + usize::from(at.x - area.x)]
            };
            let is_own = |at: Position| owners[frame.index_of(at.x, at.y)] == Some(index);
            let has_changed =
                |at: Position| self.cells[frame.index_of(at.x, at.y)].map(|shown| shown.hash) != Some(hash(at));
            let largest = match look.display {
                DisplayMode::Sixel => Size::new(LONGEST_SIDE / look.cell.0, LONGEST_SIDE / look.cell.1),
                _ => Size::new(KITTY_LONGEST_SIDE, KITTY_LONGEST_SIDE),
            };
            for patch in patches(area, largest, is_own, has_changed) {
                let number = KITTY_NUMBERS.into_iter().find(|number| !self.held.contains(number));
                let Some(number) = number else { break };
                let Some(sequence) = encoded(cropped(image, patch, look.cell), patch.as_size(), number, look) else {
                    continue;
                };
                self.held.extend(is_kitty.then_some(number));
                sequences.push((patch.as_position(), placed(sequence, look)));
                for at in patch.positions() {
                    let source = (number, at.y - patch.y, at.x - patch.x);
                    self.cells[frame.index_of(at.x, at.y)] = Some(Shown { hash: hash(at), source });
                }
            }
        }
        if is_kitty {
            self.write_placeholders(frame);
            sequences.extend(Some((Position::ORIGIN, self.free_unused())).filter(|(_, sequence)| !sequence.is_empty()));
        }
        sequences
    }

    fn free_unused(&mut self) -> String {
        let mut is_used = [false; 256];
        self.cells.iter().flatten().for_each(|shown| is_used[usize::from(shown.source.0)] = true);
        let unused = self.held.extract_if(.., |number| !is_used[usize::from(*number)]);
        unused
            .map(|number| passed_through(&format!("\x1b_Gq=2,a=d,d=I,i={}\x1b\\", kitty_id(number)), self.in_tmux))
            .collect()
    }

    /// A cell that carries on from its left neighbour needs no accents. Any other says where in which image it is.
    fn write_placeholders(&mut self, frame: &mut Buffer) {
        if self.accents.is_empty() {
            self.accents = accents();
        }
        let mut left = None;
        for (cell, shown) in frame.content.iter_mut().zip(&self.cells) {
            if let Some(Shown { source: (number, row, column), .. }) = *shown {
                let follows = left == Some((number, row, column.wrapping_sub(1)));
                let counts = [row, column, (kitty_id(number) >> 24) as u16].into_iter().filter(|_| !follows);
                let accents = counts.filter_map(|count| self.accents.get(usize::from(count)).copied());
                *cell = Cell::EMPTY;
                cell.set_symbol(&[KITTY_PLACEHOLDER].into_iter().chain(accents).collect::<String>())
                    .set_fg(Color::Indexed(number));
            }
            left = shown.map(|shown| shown.source);
        }
    }
}

/// The top byte keeps two unplots in one terminal apart.
fn kitty_id(number: u8) -> u32 {
    (std::process::id() % 250 + 1) << 24 | u32::from(number)
}

fn cell_hashes(image: &Image, (width, height): (u16, u16)) -> Vec<u64> {
    let columns = usize::from(image.area.width).max(1);
    let mut hashes = vec![0; columns * usize::from(image.area.height)];
    let bytes = 3 * usize::from(width);
    for (y, line) in image.pixels.chunks_exact(bytes * columns).enumerate() {
        let row = &mut hashes[y / usize::from(height) * columns..];
        row.iter_mut().zip(line.chunks_exact(bytes)).for_each(|(hash, piece)| *hash = xxh3_64_with_seed(piece, *hash));
    }
    hashes
}

/// Rectangles of the image's own cells that together cover all of them that changed.
fn patches(
    area: Rect,
    largest: Size,
    is_own: impl Fn(Position) -> bool,
    has_changed: impl Fn(Position) -> bool,
) -> Vec<Rect> {
    // Changes that are near each other share a box.
    let mut boxes: Vec<Rect> = Vec::new();
    for at in area.positions().filter(|&at| is_own(at) && has_changed(at)) {
        let mut joined = Rect::new(at.x, at.y, 1, 1);
        let is_near =
            |a: Rect, b: Rect| a.x <= b.right() + 2 && b.x <= a.right() + 2 && a.y <= b.bottom() && b.y <= a.bottom();
        while let Some(index) = boxes.iter().position(|&other| boxes.len() >= MOST_PATCHES || is_near(joined, other)) {
            joined = joined.union(boxes.swap_remove(index));
        }
        boxes.push(joined);
    }
    boxes.into_iter().flat_map(|area| rectangles(area, largest, &is_own)).collect()
}

/// Divides the wanted cells of an area into rectangles, each as wide and then as high as it can be.
fn rectangles(area: Rect, largest: Size, is_wanted: impl Fn(Position) -> bool) -> Vec<Rect> {
    let mut found: Vec<Rect> = Vec::new();
    for at in area.positions() {
        let is_free =
            |x, y| is_wanted(Position::new(x, y)) && !found.iter().any(|done| done.contains(Position::new(x, y)));
        let width = (at.x..area.right()).take(largest.width.into()).take_while(|&x| is_free(x, at.y)).count() as u16;
        if width > 0 {
            let rows = (at.y..area.bottom()).take(largest.height.into());
            let height = rows.take_while(|&y| (at.x..at.x + width).all(|x| is_free(x, y))).count() as u16;
            found.push(Rect::new(at.x, at.y, width, height));
        }
    }
    found
}

fn cropped(image: &Image, patch: Rect, cell: (u16, u16)) -> RgbImage {
    let (across, down) =
        (|cells: u16| u32::from(cells) * u32::from(cell.0), |cells: u16| u32::from(cells) * u32::from(cell.1));
    let (left, top) = (across(patch.x - image.area.x), down(patch.y - image.area.y));
    image.pixels.view(left, top, across(patch.width), down(patch.height)).to_image()
}

fn encoded(pixels: RgbImage, size: Size, number: u8, look: Look) -> Option<String> {
    let image = DynamicImage::from(pixels);
    match look.display {
        DisplayMode::Sixel => Some(Sixel::new(image, size, false).ok()?.data),
        DisplayMode::Iterm2 => Some(Iterm2::new(image, size, false).ok()?.data),
        _ => {
            let cells = kitty_cells(
                Kitty::new(image, size, kitty_id(number), look.in_tmux, look.compresses, false).ok()?,
                size,
            );
            Some(cells.content.first()?.symbol().split(KITTY_PLACEHOLDER).next()?.into())
        }
    }
}

/// Tmux passes an image on wherever the outer terminal's cursor happens to be. Erasing a cell makes it go there first.
fn placed(sequence: String, look: Look) -> String {
    if !look.in_tmux || look.display == DisplayMode::Kitty {
        return sequence;
    }
    format!("\x1b[X{}", passed_through(&format!("\x1b7{sequence}\x1b8"), true))
}

fn kitty_cells(kitty: Kitty, size: Size) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, size.width, size.height));
    ratatui_image::Image::new(&Protocol::Kitty(kitty)).render(buffer.area, &mut buffer);
    buffer
}

/// Ratatui-image keeps its table of them to itself, but writes one for each row of an image.
fn accents() -> Vec<char> {
    let size = Size::new(1, KITTY_LONGEST_SIDE + 1);
    let cells = Kitty::new(RgbImage::new(1, 1).into(), size, 1, false, false, false)
        .map(|kitty| kitty_cells(kitty, size).content);
    cells.iter().flatten().filter_map(|cell| cell.symbol().rsplit(KITTY_PLACEHOLDER).next()?.chars().next()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const AREA: Rect = Rect::new(1, 1, 60, 20);

    #[test]
    fn distant_changes_get_a_small_patch_each() {
        let changed = [Rect::new(3, 3, 3, 2), Rect::new(40, 10, 2, 2)];
        assert_eq!(patches(AREA, Size::MAX, |_| true, |at| changed.iter().any(|area| area.contains(at))), changed);
    }

    #[test]
    fn patches_cover_each_cell_around_a_popup_once() {
        let popup = Rect::new(20, 5, 10, 6);
        let patches = patches(AREA, Size::new(25, 99), |at| !popup.contains(at), |_| true);
        assert!(patches.len() < 10 && patches.iter().all(|patch| patch.width <= 25));
        for at in AREA.positions() {
            assert_eq!(patches.iter().filter(|patch| patch.contains(at)).count(), usize::from(!popup.contains(at)));
        }
    }
}
