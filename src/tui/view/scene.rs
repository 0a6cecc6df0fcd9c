//! What is drawn over the picture, in the picture's own coordinates.

use std::sync::Arc;

use image::RgbImage;

use super::CloseUp;
use crate::geometry::Pixel;
use crate::picture::{Color, Pyramid, Window};
use crate::tui::app::App;
use crate::tui::extension::EXTENSIONS;
use crate::tui::marks::Mark;

/// Later items lie over earlier ones.
#[derive(Default)]
pub struct Scene {
    /// Shown in the place of the picture.
    pub picture: Option<Arc<Pyramid>>,
    pub strokes: Vec<Stroke>,
    /// Single points, of which there may be very many.
    pub dots: Vec<(Pixel, Color)>,
    pub pins: Vec<Pin>,
    pub hides_cursor: bool,
    /// A reference whose label should be readable.
    pub close_up: Option<(Mark, Pixel, i32)>,
    /// A word that is being named or confirmed.
    pub lettering: Option<CloseUp>,
}

#[derive(Clone)]
pub struct Stroke {
    pub points: Vec<Pixel>,
    pub color: Color,
    /// What it is drawn with where there are no colours.
    pub glyph: char,
    /// From 0 to 1.
    pub opacity: f32,
}

/// A short text at a place.
#[derive(Clone)]
pub struct Pin {
    pub at: Pixel,
    pub text: String,
    /// Usually the same place.
    pub text_at: Pixel,
    pub color: Color,
    /// Whether a ring shows the exact place, where there are pixels to draw it with.
    pub has_ring: bool,
}

impl Stroke {
    pub fn new(points: Vec<Pixel>, color: Color, glyph: char) -> Self {
        Self { points, color, glyph, opacity: 1.0 }
    }

    pub fn closed(mut corners: Vec<Pixel>, color: Color, glyph: char) -> Self {
        corners.extend(corners.first().copied());
        Self::new(corners, color, glyph)
    }

    /// Visits each sample of the window that it passes through.
    pub fn walk(&self, window: Window, mut visit: impl FnMut(u32, u32)) {
        let (limit, mut last) = (Pixel::new(window.columns.into(), window.rows.into()), None);
        for pair in self.points.windows(2) {
            let Some((a, b)) = clipped(in_samples(window, pair[0]), in_samples(window, pair[1]), limit) else {
                continue;
            };
            let count = (b.x - a.x).abs().max((b.y - a.y).abs()).ceil().max(1.0);
            for step in 0..=count as u32 {
                let at = a.lerp(b, f64::from(step) / count);
                let (x, y) = (at.x as u32, at.y as u32);
                if x < window.columns && y < window.rows && last.replace((x, y)) != Some((x, y)) {
                    visit(x, y);
                }
            }
        }
    }
}

impl Pin {
    pub fn new(at: Pixel, text: impl Into<String>, color: Color) -> Self {
        Self { at, text: text.into(), text_at: at, color, has_ring: true }
    }
}

impl Scene {
    pub fn of(app: &App) -> Self {
        let mut scene = Self::default();
        super::grid::decorate(app, &mut scene);
        EXTENSIONS.iter().for_each(|extension| (extension.decorate)(app, &mut scene));
        app.overlays.iter().for_each(|overlay| overlay.decorate(app, &mut scene));
        scene
    }

    /// Shows a reference that is about to be placed, with its label close up.
    pub fn show_label_of(&mut self, mark: Mark, at: Pixel, slid: i32, app: &App) {
        self.pins.push(Pin::new(at, mark.label(), mark.color(&app.preferences)));
        self.close_up = Some((mark, at, slid));
    }
}

pub fn in_samples(window: Window, at: Pixel) -> Pixel {
    Pixel::new((at.x - window.origin.x) / window.step.x, (at.y - window.origin.y) / window.step.y)
}

/// Lays a colour over one sample, if the image has it.
pub fn tint(image: &mut RgbImage, (x, y): (i32, i32), color: Color, opacity: f32) {
    if let Some(sample) = image.get_pixel_mut_checked(x as u32, y as u32) {
        let mixed = |old: u8, new: u8| (f32::from(old) + (f32::from(new) - f32::from(old)) * opacity + 0.5) as u8;
        sample.0 = [0, 1, 2].map(|c| mixed(sample.0[c], color.0[c]));
    }
}

/// The part of a segment between the origin and `limit`.
fn clipped(a: Pixel, b: Pixel, limit: Pixel) -> Option<(Pixel, Pixel)> {
    let (mut from, mut to) = (0.0_f64, 1.0_f64);
    for (start, run, limit) in [(a.x, b.x - a.x, limit.x), (a.y, b.y - a.y, limit.y)] {
        if run != 0.0 {
            let (first, second) = (-start / run, (limit - start) / run);
            (from, to) = (from.max(first.min(second)), to.min(first.max(second)));
        } else if !(0.0..limit).contains(&start) {
            return None;
        }
    }
    (from <= to).then(|| (a.lerp(b, from), a.lerp(b, to)))
}
