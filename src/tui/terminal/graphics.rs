//! Real pixels, sent as patches: only the cells whose pixels changed or came back from under a popup.
//!
//! So a cursor step costs a few small images, with every protocol alike. Ratatui-image encodes them.

use image::{DynamicImage, GenericImageView, RgbImage};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui_image::protocol::{iterm2::Iterm2, sixel::Sixel};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::abilities::{Look, passed_through};
use super::kitty::{self, Source, Store};
use super::patches::patches;
use crate::picture::Color;
use crate::settings::preferences::DisplayMode;
use crate::tui::view::{IMAGE_CELL, Image};

/// Xterm cuts off a sixel image beyond 1000 pixels either way.
const LONGEST_SIXEL_SIDE: u16 = 1000;
/// Tmux drops a sequence of more than 1 MiB, and a pixel of noise can cost 6 bytes.
const LONGEST_SIDE_IN_TMUX: u16 = 384;
/// What the cursor leaves behind and covers.
const SMALL_PATCH_CELLS: u32 = 40;
const SMALL_PATCH_BYTES: usize = 3_500;
const SHADE_STEPS: [u8; 5] = [1, 12, 32, 64, 128];

/// The pixels of one cell.
#[derive(Clone, Copy)]
struct Tile {
    hash: u64,
    /// Where kitty holds them.
    source: Option<Source>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    shown: Option<Tile>,
    /// What lay here before the cursor or a popup came, which kitty can show again without being sent it.
    hidden: Option<Tile>,
}

impl Slot {
    fn cover(&mut self, with: Option<Tile>) {
        self.hidden = self.hidden.or(self.shown.filter(|tile| tile.source.is_some()));
        self.shown = with;
    }

    /// Whether these pixels show, if need be by bringing them back.
    fn recovers(&mut self, hash: u64) -> bool {
        self.shown = self.hidden.take_if(|tile| tile.hash == hash).or(self.shown);
        self.shown.is_some_and(|tile| tile.hash == hash)
    }
}

#[derive(Default)]
pub struct Graphics {
    /// One for each cell of the screen.
    slots: Vec<Slot>,
    kitty: Store,
}

impl Graphics {
    /// Forgets all, and gives what frees it in the terminal.
    pub fn reset(&mut self) -> String {
        self.slots.clear();
        self.kitty.clear()
    }

    /// Gives what to send where. It may also write cells of the frame, to place the images.
    pub fn update(&mut self, frame: &mut Buffer, images: &[Image], look: Look) -> Vec<(Position, String)> {
        if self.kitty.is_crowded() {
            self.slots.clear();
        }
        self.slots.resize(frame.content.len(), Slot::default());
        let owner = |at: Position| images.iter().rposition(|image| image.area.contains(at));
        let owners: Vec<_> =
            frame.area.positions().map(|at| owner(at).filter(|_| frame[at].symbol() == IMAGE_CELL)).collect();
        self.slots.iter_mut().zip(&owners).filter(|(_, owner)| owner.is_none()).for_each(|(slot, _)| slot.cover(None));
        let mut sequences = Vec::new();
        for (index, image) in images.iter().enumerate() {
            let slot_of = |at: Position| Some(frame.index_of(at.x, at.y)).filter(|&slot| owners[slot] == Some(index));
            sequences.extend(self.patch(image, slot_of, look));
        }
        if look.display == DisplayMode::Kitty {
            let sources: Vec<_> = self.slots.iter().map(|slot| slot.shown?.source).collect();
            sequences.extend(self.kitty.show(&sources, frame, look));
            let tiles = self.slots.iter().flat_map(|slot| [slot.shown, slot.hidden]);
            self.kitty.keep_only(tiles.filter_map(|tile| Some(tile?.source?.number)));
        }
        sequences
    }

    /// `slot_of` gives `None` where something lies over the image.
    fn patch(
        &mut self,
        image: &Image,
        slot_of: impl Fn(Position) -> Option<usize>,
        look: Look,
    ) -> Vec<(Position, String)> {
        let (hashes, area) = (cell_hashes(image, look.cell), image.area);
        let index = |at: Position| usize::from(at.y - area.y) * usize::from(area.width) + usize::from(at.x - area.x);
        let is_changed = |at: Position| slot_of(at).is_some_and(|slot| !self.slots[slot].recovers(hashes[index(at)]));
        let changed: Vec<_> = area.positions().map(is_changed).collect();
        let patches = patches(area, largest_patch(look), |at| slot_of(at).is_some(), |at| changed[index(at)]);
        let is_new_view = patches.iter().map(|patch| patch.area()).sum::<u32>() > area.area() / 4;
        let mut sequences = Vec::new();
        for patch in patches {
            let Some((number, sequence)) = self.send(image, patch, look) else { continue };
            sequences.push((patch.as_position(), sequence));
            for (at, slot) in patch.positions().filter_map(|at| Some((at, slot_of(at)?))) {
                let cell = Position::new(at.x - patch.x, at.y - patch.y);
                let tile = Some(Tile { hash: hashes[index(at)], source: number.map(|number| Source { number, cell }) });
                if is_new_view {
                    self.slots[slot] = Slot { shown: tile, hidden: None };
                } else if changed[index(at)] {
                    self.slots[slot].cover(tile);
                }
            }
        }
        sequences
    }

    /// Gives kitty's number for the patch too. One that is too costly loses its finest shades.
    fn send(&mut self, image: &Image, patch: Rect, look: Look) -> Option<(Option<u8>, String)> {
        let number = if look.display == DisplayMode::Kitty { Some(self.kitty.reserve(look)?) } else { None };
        let share = (f64::from(patch.area()) / f64::from(image.area.area())).max(0.1);
        let own_limit = image.most_bytes.map(|most| (most as f64 * share) as usize);
        let limit = own_limit.or((patch.area() <= SMALL_PATCH_CELLS).then_some(SMALL_PATCH_BYTES));
        let (pixels, mut sequence) = (cropped(image, patch, look.cell), String::new());
        for step in SHADE_STEPS {
            sequence = encoded(coarsened(&pixels, image.paper, step).into(), patch.as_size(), number, look)?;
            if limit.is_none_or(|limit| sequence.len() <= limit) {
                break;
            }
        }
        Some((number, sequence))
    }
}

/// In cells.
fn largest_patch(look: Look) -> Size {
    let side = match look.display {
        DisplayMode::Sixel | DisplayMode::Iterm2 if look.in_tmux => LONGEST_SIDE_IN_TMUX,
        DisplayMode::Sixel => LONGEST_SIXEL_SIDE,
        _ => return kitty::LARGEST,
    };
    Size::new(side / look.cell.0, side / look.cell.1)
}

fn encoded(image: DynamicImage, size: Size, kitty_number: Option<u8>, look: Look) -> Option<String> {
    let sequence = match (kitty_number, look.display) {
        (Some(number), _) => return kitty::transmission(image, size, number, look),
        (None, DisplayMode::Sixel) => Sixel::new(image, size, false).ok()?.data,
        (None, _) => Iterm2::new(image, size, false).ok()?.data,
    };
    // Tmux passes an image on wherever the outer terminal's cursor is. Erasing a cell makes it go there first.
    Some(if look.in_tmux {
        format!("\x1b[X{}", passed_through(&format!("\x1b7{sequence}\x1b8"), true))
    } else {
        sequence
    })
}

/// Rounds each channel to a whole number of steps from the paper's.
fn coarsened(pixels: &RgbImage, paper: Color, step: u8) -> RgbImage {
    let (mut pixels, step) = (pixels.clone(), f32::from(step));
    if step > 1.0 {
        let shade = |paper: f32, value: usize| (paper + ((value as f32 - paper) / step).round() * step) as u8;
        let shades: [[u8; 256]; 3] = paper.0.map(|paper| std::array::from_fn(|value| shade(paper.into(), value)));
        pixels.pixels_mut().for_each(|pixel| pixel.0 = [0, 1, 2].map(|c| shades[c][usize::from(pixel.0[c])]));
    }
    pixels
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

fn cropped(image: &Image, patch: Rect, cell: (u16, u16)) -> RgbImage {
    let (across, down) =
        (|cells: u16| u32::from(cells) * u32::from(cell.0), |cells: u16| u32::from(cells) * u32::from(cell.1));
    let (left, top) = (across(patch.x - image.area.x), down(patch.y - image.area.y));
    image.pixels.view(left, top, across(patch.width), down(patch.height)).to_image()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::preferences::ColorDepth;

    #[test]
    fn noise_reaches_tmux_in_pieces_that_it_takes() {
        let (area, mut random) = (Rect::new(0, 0, 50, 20), fastrand::Rng::with_seed(1));
        let pixels = RgbImage::from_fn(800, 640, |_, _| [(); 3].map(|()| random.u8(..)).into());
        let images = [Image { area, pixels, paper: Color::WHITE, most_bytes: None }];
        for display in [DisplayMode::Sixel, DisplayMode::Iterm2] {
            let look =
                Look { display, colors: ColorDepth::Truecolor, cell: (16, 32), in_tmux: true, compresses: false };
            let mut frame = Buffer::filled(area, ratatui::buffer::Cell::new(IMAGE_CELL));
            let pieces = Graphics::default().update(&mut frame, &images, look);
            let lengths = pieces.iter().map(|(_, sequence)| sequence.len());
            assert!(lengths.clone().sum::<usize>() > 1 << 20 && lengths.max() < Some(1 << 20), "{display}");
        }
    }
}
