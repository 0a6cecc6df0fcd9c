//! Drawing the picture's pane, the loupe and the close-up of a label.

use std::sync::Arc;

use image::RgbImage;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};

use super::cells::Shapes;
use super::scene::{Pin, Scene, in_samples, tint};
use super::viewport::Viewport;
use crate::geometry::Pixel;
use crate::picture::{Color, Pyramid, Window};
use crate::project::preferences::ColorDepth;
use crate::tui::app::App;
use crate::tui::marks::Mark;
use crate::tui::theme;

/// Stands in the cells of an [`Image`]. Whatever is drawn over it hides the image there.
pub const IMAGE_CELL: &str = "\u{10fffd}";
/// What the loupe goes through, as factors of its usual magnification.
const LOUPE_ZOOMS: [f64; 5] = [1.0, 0.5, 0.25, 4.0, 2.0];
const LOUPE_BYTES: usize = 14_000;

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

/// What all panes of one frame have in common.
struct Canvas<'a> {
    app: &'a App,
    scene: Scene,
    paper: Color,
    has_colors: bool,
    /// `None` for real pixels.
    shapes: Option<Shapes>,
}

impl Renderer {
    pub fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        self.images.clear();
        let mut scene = Scene::of(app);
        let Some(pyramid) = scene.picture.take().or(app.picture.clone()) else {
            theme::pane().title(" no picture ").render(app.areas().picture, buffer);
            theme::pane().title(" loupe ").render(app.areas().loupe, buffer);
            return;
        };
        let (has_colors, shapes) = (app.colors() != ColorDepth::None, Shapes::of(app.display()));
        let canvas = Canvas { app, scene, paper: pyramid.paper(), has_colors, shapes };
        self.picture(&canvas, &pyramid, buffer);
        self.loupe(&canvas, &pyramid, buffer);
        if let Some((mark, at)) = canvas.scene.close_up {
            self.close_up(&canvas, &pyramid, mark, at, buffer);
        }
    }

    fn picture(&mut self, canvas: &Canvas, pyramid: &Arc<Pyramid>, buffer: &mut Buffer) {
        let (app, viewport) = (canvas.app, canvas.app.viewport());
        frame(app, viewport, buffer);
        let window = canvas.window(viewport, canvas.shapes);
        self.kept.take_if(|kept| !Arc::ptr_eq(&kept.0, pyramid) || kept.1 != window);
        let sample = || (pyramid.clone(), window, pyramid.sample(window, canvas.outside()));
        let mut image = self.kept.get_or_insert_with(sample).2.clone();
        let in_glyphs = canvas.shapes.is_some_and(|shapes| shapes == Shapes::Ascii || !canvas.has_colors);
        if !in_glyphs {
            canvas.paint_scene(&mut image, window, 1.0);
        }
        if canvas.shapes.is_none() {
            canvas.paint_cursor(&mut image, window, 4, 14);
        }
        self.put(canvas, canvas.shapes, image, viewport.area, buffer);
        if in_glyphs {
            canvas.write_scene(viewport, buffer);
        }
        canvas.scene.pins.iter().for_each(|pin| canvas.write_pin(pin, viewport, buffer));
        if canvas.shapes.is_some() && !canvas.scene.hides_cursor {
            canvas.write_cursor(viewport, buffer);
        }
    }

    /// Whole pixels of the picture lie on whole samples, so that none is blurred.
    fn loupe(&mut self, canvas: &Canvas, pyramid: &Pyramid, buffer: &mut Buffer) {
        let (app, pane) = (canvas.app, canvas.app.areas().loupe);
        let area = pane.inner(Margin::new(1, 1));
        if area.is_empty() {
            return;
        }
        let shapes = canvas.true_shapes();
        // Six, so that a row of pixels is one band of a sixel image.
        let usual = if shapes.is_some() { 1.0 } else { 6.0 };
        let zoom = usual * LOUPE_ZOOMS[app.aim.loupe_zoom % LOUPE_ZOOMS.len()];
        theme::pane()
            .title(" loupe ")
            .title(Line::from(format!(" {}% ", zoom * 100.0)).right_aligned())
            .render(pane, buffer);
        let viewport = canvas.magnified(app.aim.cursor, area, shapes, zoom);
        let window = canvas.window(viewport, shapes);
        let sample = if zoom < 0.5 { Pyramid::sample } else { Pyramid::sample_plainly };
        let mut image = sample(pyramid, window, canvas.outside());
        if canvas.has_colors && shapes != Some(Shapes::AsciiHalves) {
            canvas.paint_scene(&mut image, window, if shapes.is_some() { 0.6 } else { 1.0 });
            let (gap, reach) = if shapes.is_some() { (2, 4) } else { (4, 20) };
            canvas.paint_cursor(&mut image, window, gap, reach);
            self.put(canvas, shapes, image, area, buffer);
        } else {
            self.put(canvas, shapes, image, area, buffer);
            canvas.write_cursor(viewport, buffer);
        }
    }

    /// The label of a tick lies below or left of it, and is too small to read in cells of the whole picture.
    fn close_up(&mut self, canvas: &Canvas, pyramid: &Pyramid, mark: Mark, at: Pixel, buffer: &mut Buffer) {
        let (whole, shapes) = (canvas.app.viewport(), canvas.true_shapes());
        let (width, height) = (
            whole.area.width.min(if shapes.is_some() { 84 } else { 40 }),
            whole.area.height.min(if shapes.is_some() { 24 } else { 10 }),
        );
        if width < 12 || height < 6 {
            return;
        }
        // In the corner opposite the reference.
        let (x, y) = (at.x < whole.center().x, at.y < whole.center().y);
        let (x, y) = (
            if x { whole.area.right() - width } else { whole.area.x },
            if y { whole.area.bottom() - height } else { whole.area.y },
        );
        let pane = Rect::new(x, y, width, height);
        let area = pane.inner(Margin::new(1, 1));
        let unit = (canvas.app.extent().length() / 1000.0).max(1.0);
        let needed = if matches!(mark, Mark::X(_)) { Pixel::new(48.0, 36.0) } else { Pixel::new(64.0, 28.0) } * unit;
        let plain = canvas.magnified(at, area, shapes, 1.0).extent();
        let zoom = (plain.x / needed.x).min(plain.y / needed.y);
        let zoom = if zoom >= 0.9 { zoom.floor().clamp(1.0, 2.0) } else { zoom };
        let aside = Pixel::new((0.42 * plain.x / zoom).min(30.0 * unit), (0.42 * plain.y / zoom).min(18.0 * unit));
        let shift = match mark {
            Mark::X(_) => Pixel::new(0.0, aside.y),
            Mark::Y(_) => Pixel::new(-aside.x, 0.0),
            _ => Pixel::new(-aside.x, aside.y) * 0.6,
        };
        let window = canvas.window(canvas.magnified(at + shift, area, shapes, zoom), shapes);
        let mut image = pyramid.sample_plainly(window, canvas.outside());
        canvas.paint_cursor(&mut image, window, 0, if shapes.is_some() { 1 } else { 6 });
        Clear.render(pane, buffer);
        theme::pane().title(format!(" at {} ", mark.label())).render(pane, buffer);
        self.put(canvas, shapes, image, area, buffer);
    }

    fn put(&mut self, canvas: &Canvas, shapes: Option<Shapes>, pixels: RgbImage, area: Rect, buffer: &mut Buffer) {
        match shapes {
            Some(shapes) => shapes.draw(&pixels, canvas.paper, canvas.has_colors, area, buffer),
            None => {
                area.positions().for_each(|position| _ = buffer[position].set_symbol(IMAGE_CELL));
                let most_bytes = canvas.app.areas().loupe.contains(area.as_position()).then_some(LOUPE_BYTES);
                self.images.push(Image { area, pixels, paper: canvas.paper, most_bytes });
            }
        }
    }
}

impl Canvas<'_> {
    fn samples(&self, shapes: Option<Shapes>) -> (u16, u16) {
        shapes.map_or(self.app.abilities.cell_size(), Shapes::samples)
    }

    fn window(&self, viewport: Viewport, shapes: Option<Shapes>) -> Window {
        viewport.window(self.samples(shapes))
    }

    /// Shapes with square samples, each in its own colour where there are colours.
    fn true_shapes(&self) -> Option<Shapes> {
        self.shapes.map(|shapes| match shapes {
            Shapes::Ascii => Shapes::AsciiHalves,
            Shapes::Braille if !self.has_colors => shapes,
            _ => Shapes::HalfBlocks,
        })
    }

    /// With `zoom` samples for each pixel.
    fn magnified(&self, center: Pixel, area: Rect, shapes: Option<Shapes>, zoom: f64) -> Viewport {
        let (across, down) = self.samples(shapes);
        let viewport = Viewport::around(center, area, Pixel::new(across.into(), down.into()) * (1.0 / zoom));
        Viewport { origin: Pixel::new(viewport.origin.x.floor(), viewport.origin.y.floor()), ..viewport }
    }

    /// Too near to the paper to count as ink, and far enough to show the picture's edge.
    fn outside(&self) -> Color {
        let is_light = self.paper.luma() > 127;
        let is_plain = !self.has_colors || self.shapes.is_some_and(Shapes::is_sparse);
        if is_plain {
            self.paper
        } else {
            Color(self.paper.0.map(|c| if is_light { c.saturating_sub(28) } else { c.saturating_add(28) }))
        }
    }

    fn paint_scene(&self, image: &mut RgbImage, window: Window, opacity: f32) {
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
    fn paint_cursor(&self, image: &mut RgbImage, window: Window, gap: i32, reach: i32) {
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

    fn write_scene(&self, viewport: Viewport, buffer: &mut Buffer) {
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

    fn write_pin(&self, pin: &Pin, viewport: Viewport, buffer: &mut Buffer) {
        let (Some(mut position), area) = (viewport.cell_of(pin.text_at), viewport.area) else { return };
        let width = pin.text.chars().count() as u16;
        if self.shapes.is_none() && pin.has_ring {
            // Beside the ring.
            position = Position::new(position.x + 1, if position.y > area.y { position.y - 1 } else { position.y + 1 });
        }
        let x = position.x.min(area.right().saturating_sub(width)).max(area.x);
        buffer.set_stringn(x, position.y, &pin.text, usize::from(area.right() - x), badge(pin.color));
    }

    fn write_cursor(&self, viewport: Viewport, buffer: &mut Buffer) {
        if let Some(position) = viewport.cell_of(self.app.aim.cursor) {
            buffer[position].set_char('+').set_style(badge(self.app.preferences.cursor_color));
        }
    }
}

fn badge(color: Color) -> Style {
    let text = if color.luma() > 120 { Color([0; 3]) } else { Color::WHITE };
    Style::new().fg(theme::rgb(text)).bg(theme::rgb(color)).bold()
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
