//! Samples of the picture as characters: a cell has two colours, and a shape that divides it between them.

use image::RgbImage;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use crate::picture::Color;
use crate::settings::preferences::DisplayMode;
use crate::tui::theme::rgb;

/// Colours this near to each other are drawn as one, which saves bytes and calms noise.
const ALIKE: u8 = 10;
const NEARLY: u8 = 20;
/// Without colours, what differs this much from the paper is ink.
const INK: u8 = 72;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shapes {
    HalfBlocks,
    Quadrants,
    Sextants,
    Braille,
    Ascii,
    /// For true pixels in ASCII.
    AsciiHalves,
}

impl Shapes {
    /// `None` for a mode with real pixels.
    pub fn of(mode: DisplayMode) -> Option<Self> {
        match mode {
            DisplayMode::Auto | DisplayMode::HalfBlocks => Some(Self::HalfBlocks),
            DisplayMode::Quadrants => Some(Self::Quadrants),
            DisplayMode::Sextants => Some(Self::Sextants),
            DisplayMode::Braille => Some(Self::Braille),
            DisplayMode::Ascii => Some(Self::Ascii),
            DisplayMode::Kitty | DisplayMode::Sixel | DisplayMode::Iterm2 => None,
        }
    }

    /// Dots and letters cannot fill a cell, so even solid ink is drawn on paper.
    pub fn is_sparse(self) -> bool {
        matches!(self, Self::Braille | Self::Ascii | Self::AsciiHalves)
    }

    /// How many samples go across and down a cell.
    pub fn samples(self) -> (u16, u16) {
        match self {
            Self::HalfBlocks | Self::AsciiHalves => (1, 2),
            Self::Quadrants => (2, 2),
            Self::Sextants => (2, 3),
            Self::Braille | Self::Ascii => (2, 4),
        }
    }

    /// The character that covers these samples, with a bit for each in reading order.
    fn glyph(self, mask: u8) -> char {
        const QUADRANTS: [char; 16] = [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
        let coded = |code: u32| char::from_u32(code).unwrap_or('#');
        match (self, mask) {
            (_, 0) => ' ',
            (Self::HalfBlocks, _) => [' ', '▀', '▄', '█'][usize::from(mask)],
            (Self::Quadrants, _) => QUADRANTS[usize::from(mask)],
            // Unicode leaves out the sextants that it had already.
            (Self::Sextants, 21) => '▌',
            (Self::Sextants, 42) => '▐',
            (Self::Sextants, 63) => '█',
            (Self::Sextants, _) => coded(0x1fb00 + u32::from(mask - 1 - u8::from(mask > 21) - u8::from(mask > 42))),
            (Self::Braille, _) => {
                let dots = [0, 3, 1, 4, 2, 5, 6, 7].into_iter().enumerate();
                coded(0x2800 + dots.map(|(bit, dot)| u32::from(mask >> bit & 1) << dot).sum::<u32>())
            }
            (Self::AsciiHalves, _) => [' ', '"', 'o', '#'][usize::from(mask)],
            (Self::Ascii, _) => letter(mask),
        }
    }

    /// Fills `area` from an image with [`Shapes::samples`] for each cell.
    pub fn draw(self, image: &RgbImage, paper: Color, has_colors: bool, area: Rect, buffer: &mut Buffer) {
        let (across, down) = self.samples();
        let mut samples = Vec::with_capacity(8);
        for position in area.positions() {
            let (left, top) =
                (u32::from(position.x - area.x) * u32::from(across), u32::from(position.y - area.y) * u32::from(down));
            let places = (0..u32::from(down)).flat_map(|y| (0..u32::from(across)).map(move |x| (left + x, top + y)));
            samples.clear();
            samples.extend(places.map(|(x, y)| Color(image.get_pixel(x, y).0)));
            let cell = &mut buffer[position];
            cell.reset();
            if has_colors {
                self.fit(&samples, paper, cell);
            } else {
                cell.set_char(self.glyph(mask(&samples, |sample| sample.difference(paper) > INK)));
            }
        }
    }

    /// The boldest sample, and the one least like it, divide the others between them.
    fn fit(self, samples: &[Color], paper: Color, cell: &mut Cell) {
        let farthest =
            |from: Color| samples.iter().copied().max_by_key(|sample| sample.difference(from)).unwrap_or(from);
        let ink = farthest(paper);
        let ground = if self.is_sparse() { paper } else { farthest(ink) };
        if ink.difference(ground) <= ALIKE {
            cell.set_bg(rgb(if ground.difference(paper) <= ALIKE { paper } else { ground }));
            return;
        }
        let is_ink = |sample: Color| sample.difference(ground) > sample.difference(ink);
        let behind = mean(samples.iter().copied().filter(|&sample| !is_ink(sample))).unwrap_or(ground);
        let is_paper = self.is_sparse() || behind.difference(paper) <= ALIKE;
        let ink = mean(samples.iter().copied().filter(|&sample| is_ink(sample)).chain([ink])).unwrap_or(ink);
        cell.set_char(self.glyph(mask(samples, is_ink))).set_fg(rgb(ink)).set_bg(rgb(if is_paper {
            paper
        } else {
            behind
        }));
    }
}

/// Gives a cell its left neighbour's colours where they are nearly its own. Each one that repeats saves its bytes,
/// which counts on a figure that is covered with a fine grid.
pub fn repeat_colors(area: Rect, paper: Color, buffer: &mut Buffer) {
    let mut last = [paper; 2];
    for position in area.positions() {
        let cell = &mut buffer[position];
        for (color, last) in [&mut cell.fg, &mut cell.bg].into_iter().zip(&mut last) {
            if let ratatui::style::Color::Rgb(red, green, blue) = *color {
                let own = Color([red, green, blue]);
                if own == paper || *last == paper || own.difference(*last) > NEARLY {
                    *last = own;
                }
                *color = rgb(*last);
            }
        }
    }
}

fn mask(samples: &[Color], is_ink: impl Fn(Color) -> bool) -> u8 {
    samples.iter().enumerate().map(|(bit, &sample)| u8::from(is_ink(sample)) << bit).sum()
}

fn mean(colors: impl Iterator<Item = Color>) -> Option<Color> {
    let add =
        |(sum, count): ([u32; 3], u32), color: Color| ([0, 1, 2].map(|c| sum[c] + u32::from(color.0[c])), count + 1);
    let (sum, count) = colors.fold(([0; 3], 0), add);
    (count > 0).then(|| Color(sum.map(|channel| (channel / count) as u8)))
}

/// The ASCII character that looks most like these of 2 x 4 samples.
fn letter(mask: u8) -> char {
    let (left, right) = (mask & 0x55, mask >> 1 & 0x55);
    let rows = left | right;
    let (top, bottom) = (rows.trailing_zeros() / 2, (7 - rows.leading_zeros()) / 2);
    let height = |column: u8| f64::from(column.trailing_zeros() + 7 - column.leading_zeros()) / 4.0;
    match (bottom - top, left != 0 && right != 0) {
        _ if mask.count_ones() >= 7 => '#',
        (0, true) => ['"', '-', '-', '_'][top as usize],
        (0 | 1, false) => ['\'', ':', '.', '.'][top as usize],
        (1, true) => ['"', '-', '.'][top as usize],
        (_, false) => '|',
        _ if height(left) - height(right) >= 1.0 && left.count_ones().max(right.count_ones()) < 4 => '/',
        _ if height(right) - height(left) >= 1.0 && left.count_ones().max(right.count_ones()) < 4 => '\\',
        _ => '+',
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shape_covers_the_samples_of_its_mask() {
        assert_eq!([0b0110, 0b0101].map(|mask| Shapes::Quadrants.glyph(mask)), ['▞', '▌']);
        assert_eq!([1, 22, 62].map(|mask| Shapes::Sextants.glyph(mask)), ['\u{1fb00}', '\u{1fb14}', '\u{1fb3b}']);
        assert_eq!([0x55, 0xc0].map(|mask| Shapes::Braille.glyph(mask)), ['⡇', '⣀']);
        assert_eq!([0x55, 0x0c, 0xc0, 0x5a, 0xa5].map(|mask| Shapes::Ascii.glyph(mask)), ['|', '-', '_', '/', '\\']);
    }

    #[test]
    fn ink_keeps_its_colour_on_the_paper() {
        let (red, mut cell) = (Color([200, 0, 0]), Cell::EMPTY);
        Shapes::Quadrants.fit(&[Color::WHITE, red, red, Color([250; 3])], Color::WHITE, &mut cell);
        assert_eq!((cell.symbol(), cell.fg, cell.bg), ("▞", rgb(red), rgb(Color::WHITE)));
    }
}
