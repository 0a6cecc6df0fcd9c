//! Words on the drawing.

use resvg::tiny_skia::{FillRule, Paint, PathBuilder, Rect, Transform};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, MetadataProvider};

use super::{Drawing, MARK, RIM};
use crate::geometry::Pixel;
use crate::picture::Color;

/// The height of a line, in widths of the pen.
pub const LINE: f64 = 16.0;
const FONT_SIZE: f64 = 11.5;
const MOST_LETTERS: usize = 40;

/// Collects the outlines of letters, each `advance` further to the right, with Y downward.
#[derive(Default)]
struct Outline {
    path: PathBuilder,
    advance: f32,
}

impl OutlinePen for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.advance + x, -y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.advance + x, -y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.advance + x1, -y1, self.advance + x, -y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.advance + x1, -y1, self.advance + x2, -y2, self.advance + x, -y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

fn paint(Color([red, green, blue]): Color, alpha: u8) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

impl Drawing {
    fn outline(&self, text: &str) -> Outline {
        let (mut outline, size) = (Outline::default(), Size::new((FONT_SIZE * self.pen) as f32));
        let Ok(font) = FontRef::new(dejavu::sans_condensed::regular()) else { return outline };
        let (letters, metrics) = (font.charmap(), font.glyph_metrics(size, LocationRef::default()));
        for glyph in text.chars().take(MOST_LETTERS).map(|letter| letters.map(letter).unwrap_or_default()) {
            // A letter that cannot be drawn leaves a gap.
            let settings = DrawSettings::unhinted(size, LocationRef::default());
            _ = font.outline_glyphs().get(glyph).map(|drawn| drawn.draw(settings, &mut outline));
            outline.advance += metrics.advance_width(glyph).unwrap_or_default();
        }
        outline
    }

    pub(super) fn width_of(&self, text: &str) -> f64 {
        self.outline(text).advance.into()
    }

    /// A dark ground for light words.
    pub(super) fn plate(&mut self, corner: Pixel, size: Pixel) {
        if let Some(rect) = Rect::from_xywh(corner.x as f32, corner.y as f32, size.x as f32, size.y as f32) {
            self.pixmap.fill_rect(rect, &paint(RIM, 215), Transform::identity(), None);
        }
    }

    /// One line, from its top-left corner.
    pub(super) fn write(&mut self, text: &str, corner: Pixel, color: Color) {
        let Some(path) = self.outline(text).path.finish() else { return };
        let baseline = Transform::from_translate(corner.x as f32, (corner.y + 0.75 * LINE * self.pen) as f32);
        self.pixmap.fill_path(&path, &paint(color, 255), FillRule::Winding, baseline, None);
    }

    /// On a plate beside a place of the drawing, in the direction of the unit step `side`.
    pub(super) fn label(&mut self, text: &str, at: Pixel, side: Pixel, color: Color) {
        if self.pen < 1.0 {
            return;
        }
        let size = Pixel::new(self.width_of(text) + 4.0 * self.pen, LINE * self.pen);
        let middle = at + side * (1.8 * MARK * self.pen) + Pixel::new(side.x * size.x, side.y * size.y) * 0.5;
        let room = Pixel::new(self.pixmap.width().into(), self.pixmap.height().into()) - size;
        let corner = middle - size * 0.5;
        let corner = Pixel::new(corner.x.min(room.x).max(0.0), corner.y.min(room.y).max(0.0));
        self.plate(corner, size);
        self.write(text, corner + Pixel::new(2.0 * self.pen, 0.0), color);
    }
}
