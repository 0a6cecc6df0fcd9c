//! Drawing the scene and the cursor over samples of the picture, or over its cells.

use image::RgbImage;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::cells::Shapes;
use super::scene::{Scene, in_samples, tint};
use super::viewport::Viewport;
use crate::geometry::Pixel;
use crate::picture::{Color, Window};
use crate::tui::app::App;
use crate::tui::theme;

/// What all panes of one frame have in common.
pub struct Easel<'a> {
    pub app: &'a App,
    pub scene: Scene,
    pub paper: Color,
    pub has_colors: bool,
    /// `None` for real pixels.
    pub shapes: Option<Shapes>,
}

impl Easel<'_> {
    pub fn samples(&self, shapes: Option<Shapes>) -> (u16, u16) {
        shapes.map_or(self.app.abilities.cell_size(), Shapes::samples)
    }

    pub fn window(&self, viewport: Viewport, shapes: Option<Shapes>) -> Window {
        viewport.window(self.samples(shapes))
    }

    /// Shapes with square samples, each in its own colour where there are colours.
    pub fn true_shapes(&self) -> Option<Shapes> {
        self.shapes.map(|shapes| match shapes {
            Shapes::Ascii => Shapes::AsciiHalves,
            Shapes::Braille if !self.has_colors => shapes,
            _ => Shapes::HalfBlocks,
        })
    }

    /// With `zoom` samples for each pixel.
    pub fn magnified(&self, center: Pixel, area: Rect, shapes: Option<Shapes>, zoom: f64) -> Viewport {
        let (across, down) = self.samples(shapes);
        let viewport = Viewport::around(center, area, Pixel::new(across.into(), down.into()) * (1.0 / zoom));
        Viewport { origin: Pixel::new(viewport.origin.x.floor(), viewport.origin.y.floor()), ..viewport }
    }

    /// Too near to the paper to count as ink, and far enough to show the picture's edge.
    pub fn outside(&self) -> Color {
        let is_light = self.paper.luma() > 127;
        let is_plain = !self.has_colors || self.shapes.is_some_and(Shapes::is_sparse);
        if is_plain {
            self.paper
        } else {
            Color(self.paper.0.map(|c| if is_light { c.saturating_sub(28) } else { c.saturating_add(28) }))
        }
    }

    pub fn paint_scene(&self, image: &mut RgbImage, window: Window, opacity: f32) {
        for stroke in &self.scene.strokes {
            stroke.walk(window, |x, y| tint(image, (x as i32, y as i32), stroke.color, stroke.opacity * opacity));
        }
        let mut disc = |at: Pixel, color: Color, inner: i32, outer: i32| {
            let (x, y) = in_samples(window, at).index();
            if (-outer..window.columns as i32 + outer).contains(&x) && (-outer..window.rows as i32 + outer).contains(&y)
            {
                let offsets = (-outer..=outer).flat_map(|dy| (-outer..=outer).map(move |dx| (dx, dy)));
                let is_covered =
                    |(dx, dy): &(i32, i32)| (inner * inner..=outer * outer + outer).contains(&(dx * dx + dy * dy));
                offsets.filter(is_covered).for_each(|(dx, dy)| tint(image, (x + dx, y + dy), color, 1.0));
            }
        };
        let has_pixels = self.shapes.is_none();
        self.scene.dots.iter().for_each(|&(at, color)| disc(at, color, 0, if has_pixels { 2 } else { 0 }));
        for pin in self.scene.pins.iter().filter(|pin| pin.has_ring) {
            disc(pin.at, pin.color, 0, 0);
            if has_pixels {
                disc(pin.at, pin.color, 6, 7);
            }
        }
    }

    /// A cross whose arms leave the middle free.
    pub fn paint_cursor(&self, image: &mut RgbImage, window: Window, gap: i32, reach: i32) {
        let (x, y) = in_samples(window, self.app.aim.cursor).index();
        let girth = i32::from(self.shapes.is_none());
        for along in (gap..=reach).flat_map(|along| [along, -along]) {
            // The arms thicken outward, so they are easy to find and still exact.
            let girth = if along.abs() * 2 > gap + reach { girth } else { 0 };
            for place in (-girth..=girth).flat_map(|aside| [(x + along, y + aside), (x + aside, y + along)]) {
                tint(image, place, self.app.preferences.cursor_color, 1.0);
            }
        }
    }

    pub fn write_scene(&self, viewport: Viewport, buffer: &mut Buffer) {
        let mut write = |position: Position, glyph: char, color: Color| {
            buffer[position].set_char(glyph).set_style(Style::new().fg(theme::rgb(color)).bold());
        };
        for stroke in &self.scene.strokes {
            let cell = |x: u32, y: u32| Position::new(viewport.area.x + x as u16, viewport.area.y + y as u16);
            stroke.walk(viewport.window((1, 1)), |x, y| write(cell(x, y), stroke.glyph, stroke.color));
        }
        for &(at, color) in &self.scene.dots {
            viewport.cell_of(at).into_iter().for_each(|position| write(position, 'o', color));
        }
    }

    /// Gives where their texts are. One whose place is taken goes beside the other.
    pub fn write_pins(&self, viewport: Viewport, buffer: &mut Buffer) -> Vec<Rect> {
        let (mut labels, area) = (Vec::<Rect>::new(), viewport.area);
        for pin in self.scene.pins.iter().rev() {
            let Some(Position { mut x, mut y }) = viewport.cell_of(pin.text_at) else { continue };
            if self.shapes.is_none() && pin.has_ring {
                // Beside the ring.
                (x, y) = (x + 1, if y > area.y { y - 1 } else { y + 1 });
            }
            let wanted = Rect::new(x, y, pin.text.chars().count() as u16, 1);
            let places = [0, 1, 2, -2].map(|shift| Rect { x: x.saturating_add_signed(shift), ..wanted }.clamp(area));
            if let Some(label) = places.into_iter().find(|place| !labels.iter().any(|taken| taken.intersects(*place))) {
                buffer.set_stringn(label.x, label.y, &pin.text, label.width.into(), badge(pin.color));
                labels.push(label);
            }
        }
        labels
    }

    /// On a label it leaves the letter.
    pub fn write_cursor(&self, viewport: Viewport, labels: &[Rect], buffer: &mut Buffer) {
        let Some(position) = viewport.cell_of(self.app.aim.cursor) else { return };
        let cell = buffer[position].set_style(badge(self.app.preferences.cursor_color));
        if labels.iter().any(|label| label.contains(position)) {
            cell.set_style(Style::new().underlined());
        } else {
            cell.set_char('+');
        }
    }
}

fn badge(color: Color) -> Style {
    let text = if color.luma() > 120 { Color([0; 3]) } else { Color::WHITE };
    Style::new().fg(theme::rgb(text)).bg(theme::rgb(color)).bold()
}
