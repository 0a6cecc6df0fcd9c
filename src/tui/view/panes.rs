//! Drawing the picture's pane, the loupe and the close-up of a label.

use std::sync::Arc;

use image::RgbImage;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};

use super::cells::{Shapes, repeat_colors};
use super::close_up::CloseUp;
use super::easel::Easel;
use super::label::surroundings;
use super::scene::Scene;
use super::viewport::Viewport;
use crate::axes::Axis;
use crate::geometry::Pixel;
use crate::picture::{Color, Pyramid, Window};
use crate::settings::preferences::ColorDepth;
use crate::tui::app::App;
use crate::tui::marks::Mark;
use crate::tui::theme;

/// Stands in the cells of an [`Image`]. Whatever is drawn over it hides the image there.
pub const IMAGE_CELL: &str = "\u{10fffd}";
/// What the loupe goes through, as factors of its usual magnification.
const LOUPE_ZOOMS: [f64; 5] = [1.0, 0.5, 0.25, 4.0, 2.0];
const LOUPE_BYTES: usize = 11_000;

/// Real pixels for an area of the screen.
pub struct Image {
    pub area: Rect,
    pub pixels: RgbImage,
    pub paper: Color,
    /// For one that changes with every step of the cursor.
    pub most_bytes: Option<usize>,
}

#[derive(Default)]
pub struct Renderer {
    /// The last samples for the picture's pane, which most frames can use again.
    kept: Option<(Arc<Pyramid>, Window, RgbImage)>,
    /// Those of the last frame. Later ones lie over earlier ones.
    pub images: Vec<Image>,
}

impl Renderer {
    pub fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let mut scene = Scene::of(app);
        let Some(pyramid) = scene.picture.take().or(app.picture.clone()) else {
            theme::pane().title(" no picture ").render(app.areas().picture, buffer);
            theme::pane().title(" loupe ").render(app.areas().loupe, buffer);
            return;
        };
        let (has_colors, shapes) = (app.colors() != ColorDepth::None, Shapes::of(app.display()));
        let easel = Easel { app, scene, paper: pyramid.paper(), has_colors, shapes };
        self.picture(&easel, &pyramid, buffer);
        self.loupe(&easel, &pyramid, buffer);
        if let Some(subject) = easel.scene.close_up {
            self.close_up(&easel, &pyramid, subject, buffer);
        }
        easel.scene.lettering.iter().for_each(|word| self.lettering(&easel, word, buffer));
    }

    /// At the foot of the picture's pane, next to the prompt.
    fn lettering(&mut self, easel: &Easel, word: &CloseUp, buffer: &mut Buffer) {
        let (whole, shapes) = (easel.app.areas().picture, easel.true_shapes());
        let (across, down) = easel.samples(shapes);
        let (across, down) = (u32::from(across), u32::from(down));
        let room =
            (u32::from(whole.width.saturating_sub(2)) * across, u32::from(whole.height.saturating_sub(2)) * down);
        if room.0 == 0 || room.1 == 0 {
            return;
        }
        let (part, has_more) = word.laid_out(room, if shapes.is_some() { 1.25 } else { 3.0 }, easel.paper);
        let (columns, rows) =
            (part.width().div_ceil(across).max(room.0.min(24 * across) / across), part.height().div_ceil(down));
        let mut image = RgbImage::from_pixel(columns * across, rows * down, easel.paper.0.into());
        image::imageops::replace(&mut image, &part, 0, 0);
        let pane = Rect::new(whole.x, whole.bottom() - rows as u16 - 2, columns as u16 + 2, rows as u16 + 2);
        Clear.render(pane, buffer);
        theme::pane().title(if has_more { " as printed: Up Down " } else { " as printed " }).render(pane, buffer);
        self.put(easel, shapes, image, pane.inner(Margin::new(1, 1)), buffer);
    }

    fn picture(&mut self, easel: &Easel, pyramid: &Arc<Pyramid>, buffer: &mut Buffer) {
        let (app, viewport) = (easel.app, easel.app.viewport());
        frame(app, viewport, buffer);
        let window = easel.window(viewport, easel.shapes);
        self.kept.take_if(|kept| !Arc::ptr_eq(&kept.0, pyramid) || kept.1 != window);
        let sample = || (pyramid.clone(), window, pyramid.sample(window, easel.outside()));
        let mut image = self.kept.get_or_insert_with(sample).2.clone();
        let in_glyphs = easel.shapes.is_some_and(|shapes| shapes == Shapes::Ascii || !easel.has_colors);
        if !in_glyphs {
            easel.paint_scene(&mut image, window, 1.0);
        }
        if easel.shapes.is_none() {
            easel.paint_cursor(&mut image, window, 4, 14);
        }
        self.put(easel, easel.shapes, image, viewport.area, buffer);
        if easel.shapes.is_some() {
            repeat_colors(viewport.area, easel.paper, buffer);
        }
        if in_glyphs {
            easel.write_scene(viewport, buffer);
        }
        let labels = easel.write_pins(viewport, buffer);
        if easel.shapes.is_some() && !easel.scene.hides_cursor {
            easel.write_cursor(viewport, &labels, buffer);
        }
    }

    /// Whole pixels of the picture lie on whole samples, so that none is blurred.
    fn loupe(&mut self, easel: &Easel, pyramid: &Pyramid, buffer: &mut Buffer) {
        let (app, pane) = (easel.app, easel.app.areas().loupe);
        let area = pane.inner(Margin::new(1, 1));
        if area.is_empty() {
            return;
        }
        let shapes = easel.true_shapes();
        // Six, so that a row of pixels is one band of a sixel image.
        let usual = if shapes.is_some() { 1.0 } else { 6.0 };
        let zoom = usual * LOUPE_ZOOMS[app.aim.loupe_zoom % LOUPE_ZOOMS.len()];
        theme::pane()
            .title(" loupe ")
            .title(Line::from(format!(" {}% ", zoom * 100.0)).right_aligned())
            .render(pane, buffer);
        let viewport = easel.magnified(app.aim.cursor, area, shapes, zoom);
        let window = easel.window(viewport, shapes);
        let sample = if zoom < 0.5 { Pyramid::sample } else { Pyramid::sample_plainly };
        let mut image = sample(pyramid, window, easel.outside());
        if easel.has_colors && shapes != Some(Shapes::AsciiHalves) {
            easel.paint_scene(&mut image, window, if shapes.is_some() { 0.6 } else { 1.0 });
            let (gap, reach) = if shapes.is_some() { (2, 4) } else { (4, 20) };
            easel.paint_cursor(&mut image, window, gap, reach);
            self.put(easel, shapes, image, area, buffer);
        } else {
            self.put(easel, shapes, image, area, buffer);
            easel.write_cursor(viewport, &[], buffer);
        }
    }

    /// A tick's label is too small to read in the cells of the whole picture.
    fn close_up(
        &mut self,
        easel: &Easel,
        pyramid: &Pyramid,
        (mark, at, slid): (Mark, Pixel, i32),
        buffer: &mut Buffer,
    ) {
        let (whole, shapes) = (easel.app.viewport(), easel.true_shapes());
        if whole.area.width < 12 || whole.area.height < 6 {
            return;
        }
        let axis = match mark {
            Mark::X(_) => Some(Axis::X),
            Mark::Y(_) => Some(Axis::Y),
            _ => None,
        };
        let (from, to) = surroundings(pyramid, at, axis);
        let (across, down) = easel.samples(shapes);
        // In cells, at one sample a pixel.
        let needed = Pixel::new((to.x - from.x) / f64::from(across), (to.y - from.y) / f64::from(down));
        let (most_zoom, largest) = if shapes.is_some() { (1.0, (72, 22)) } else { (3.0, (36, 8)) };
        let room = (largest.0.min(whole.area.width - 2), largest.1.min(whole.area.height - 2));
        let zoom = (f64::from(room.0) / needed.x).min(f64::from(room.1) / needed.y).min(most_zoom);
        let zoom = if zoom > 1.0 { zoom.floor() } else { zoom };
        let framed = |cells: f64, room: u16| ((cells * zoom) as u16).saturating_add(4).min(room) + 2;
        let (width, height) = (framed(needed.x, room.0).max(12), framed(needed.y, room.1));
        // In the corner opposite the reference.
        let x = if at.x < whole.center().x { whole.area.right() - width } else { whole.area.x };
        let y = if at.y < whole.center().y { whole.area.bottom() - height } else { whole.area.y };
        let pane = Rect::new(x, y, width, height);
        let area = pane.inner(Margin::new(1, 1));
        let window = easel.window(
            easel.magnified(
                from.lerp(to, 0.5) + Pixel::new(f64::from(slid) * (to.x - from.x) / 2.0, 0.0),
                area,
                shapes,
                zoom,
            ),
            shapes,
        );
        let mut image = pyramid.sample_plainly(window, easel.outside());
        easel.paint_cursor(&mut image, window, 0, if shapes.is_some() { 1 } else { 6 });
        Clear.render(pane, buffer);
        theme::pane().title(format!(" at {} ", mark.label())).render(pane, buffer);
        self.put(easel, shapes, image, area, buffer);
    }

    fn put(&mut self, easel: &Easel, shapes: Option<Shapes>, pixels: RgbImage, area: Rect, buffer: &mut Buffer) {
        match shapes {
            Some(shapes) => shapes.draw(&pixels, easel.paper, easel.has_colors, area, buffer),
            None => {
                area.positions().for_each(|position| _ = buffer[position].set_symbol(IMAGE_CELL));
                let most_bytes = easel.app.areas().loupe.contains(area.as_position()).then_some(LOUPE_BYTES);
                self.images.push(Image { area, pixels, paper: easel.paper, most_bytes });
            }
        }
    }
}

/// The frame points at the cursor from two sides, and on the other two shows which part of the picture is in view.
fn frame(app: &App, viewport: Viewport, buffer: &mut Buffer) {
    let (pane, area, whole) = (app.areas().picture, viewport.area, app.extent());
    let zoom = if app.aim.zoom == 0 { " whole ".into() } else { format!(" zoom {}x ", 1_u64 << app.aim.zoom) };
    theme::pane().title(" picture ").title(Line::from(zoom).right_aligned()).render(pane, buffer);
    let mut mark =
        |x: u16, y: u16, glyph: char, style: Style| _ = buffer[(x, y)].set_char(glyph).set_style(style.not_dim());
    let in_view = |from: f64, shown: f64, whole: f64, cells: u16| {
        let scaled = |at: f64| at / whole * f64::from(cells);
        if shown + 1e-6 >= whole { 0..0 } else { scaled(from) as u16..(scaled(from + shown).ceil() as u16).min(cells) }
    };
    in_view(viewport.origin.x, viewport.extent().x, whole.x, area.width)
        .for_each(|x| mark(area.x + x, area.bottom(), '═', theme::KEY));
    in_view(viewport.origin.y, viewport.extent().y, whole.y, area.height)
        .for_each(|y| mark(area.right(), area.y + y, '║', theme::KEY));
    if let Some(cursor) = viewport.cell_of(app.aim.cursor) {
        let style = Style::new().fg(theme::rgb(app.preferences.cursor_color));
        mark(cursor.x, pane.y, '▼', style);
        mark(pane.x, cursor.y, '►', style);
    }
}
