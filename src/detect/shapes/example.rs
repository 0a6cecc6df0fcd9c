//! The marker that a person points at: its colours, and its shape without the lines that touch it.

use crate::detect::components::{Component, Touch, components};
use crate::detect::ink::{Bounds, contrast, magnification, paper};
use crate::detect::raster::Raster;
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::sequence::quantile;
use crate::trace::ink::{Ink, Rgb, apart, hue_difference, rgb};

const HALF: u8 = 128;

/// The colour of a marker's rim, and that of its face if it has another.
pub struct Paint {
    pub inks: Vec<Ink>,
}

/// How much of each cell is in a marker's paint, and how much in any other.
pub struct Layers {
    pub own: Raster,
    pub foreign: Raster,
    pub origin: Pixel,
    /// Pixels along the side of a cell.
    pub cell: i32,
}

pub struct Example {
    pub paint: Paint,
    /// In the picture.
    pub center: Pixel,
    pub radius: f64,
    /// The cells around the marker, and which of them are its own or enclosed by it.
    pub layers: Layers,
    pub body: Raster,
}

impl Paint {
    fn at(picture: &Picture, like: Pixel, unit: f64) -> Option<Self> {
        let paper = paper(picture, Bounds::around(like, 80.0 * unit).intersection(Bounds::of(picture))?);
        let strength = |color: &Color| contrast(*color, paper);
        let boldest_on = |degrees: f64| {
            let ray = (0..(28.0 * unit) as i32)
                .map(|step| picture.color_at(like + Pixel::toward(degrees) * (0.5 * f64::from(step))));
            let mut ink = ray.skip_while(|color| strength(color) < 30).peekable();
            ink.peek()?;
            ink.take_while(|color| strength(color) >= 30).max_by_key(strength)
        };
        let seen: Vec<Color> = (0..24).filter_map(|turn| boldest_on(f64::from(turn) * 15.0)).collect();
        let is_akin = |a: &Color, b: &Color| hue_difference(rgb(*a), rgb(*b), rgb(paper)) < 0.2;
        let kin = |color: &Color| {
            seen.iter().filter(|other| is_akin(color, other)).map(|other| u32::from(strength(other))).sum::<u32>()
        };
        let commonest = seen.iter().max_by_key(|color| kin(color))?;
        let mut family: Vec<_> = seen.iter().filter(|color| is_akin(color, commonest)).copied().collect();
        family.sort_by_key(strength);
        let (rim, face) = (family[family.len() * 2 / 3], picture.color_at(like));
        let is_flat = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)]
            .into_iter()
            .all(|(x, y)| apart(rgb(picture.color_at(like + Pixel::new(x, y))), rgb(face)) < 30.0);
        let has_face = is_flat && strength(&face) >= 30 && !is_akin(&face, &rim);
        let ink = |color: Color| Ink { color: rgb(color), paper: rgb(paper), width: 2.0, spread: 0.2, tolerance: 1.0 };
        Some(Self { inks: [Some(rim), has_face.then_some(face)].into_iter().flatten().map(ink).collect() })
    }

    pub fn layers(&self, picture: &Picture, part: Bounds, cell: i32) -> Layers {
        let (width, height) = ((part.width() / cell) as usize, (part.height() / cell) as usize);
        let mut foreign = Vec::with_capacity(width * height);
        let own = Raster::from_fn(width, height, |x, y| {
            let mut sum: Rgb = [0.0; 3];
            for index in 0..cell * cell {
                let color = rgb(picture
                    .color(part.left + x as i32 * cell + index % cell, part.top + y as i32 * cell + index / cell));
                sum = [0, 1, 2].map(|i| sum[i] + color[i]);
            }
            let color = sum.map(|channel| channel / (cell * cell) as f32);
            let (mut own, mut other) = (0.0, 0.0);
            if apart(color, self.inks[0].paper) > 8.0 {
                other = 1.0;
                for share in self.inks.iter().map(|ink| ink.share(color, ink.paper)) {
                    (own, other) = (own + share.own, share.foreign.min(other));
                }
            }
            foreign.push((other * 255.0) as u8);
            (own * 255.0) as u8
        });
        Layers { own, foreign: Raster { width, height, levels: foreign }, origin: part.corner(), cell }
    }
}

impl Layers {
    pub fn to_picture(&self, at: Pixel) -> Pixel {
        self.origin + at * f64::from(self.cell)
    }

    pub fn to_cells(&self, at: Pixel) -> Pixel {
        (at - self.origin) * (1.0 / f64::from(self.cell))
    }
}

impl Example {
    pub fn at(picture: &Picture, like: Pixel) -> Option<Self> {
        let unit = magnification(picture);
        let paint = Paint::at(picture, like, unit)?;
        let layers = paint.layers(picture, Bounds::around(like, 28.0 * unit).intersection(Bounds::of(picture))?, 1);
        let at = layers.to_cells(like);
        let (solid, holes) = filled(&layers, at, unit);
        let whole = patch_at(&solid, at, 4.0 * unit)?;
        let is_alone = solid.bounds().grown(-1).holds(whole.bounds) && is_marker(&whole);
        let body = if is_alone {
            whole
        } else {
            rimmed(&solid, &holes, &layers.own, at)
                .or_else(|| core(&solid, at, unit))
                .or_else(|| cross(&solid, at, unit))?
        };
        let mut mask = Raster::from_fn(solid.width, solid.height, |_, _| 0);
        body.pixels().for_each(|(x, y)| mask.raise(x, y, 255));
        let (center, radius) = (layers.to_picture(body.bounds.center()), f64::from(body.bounds.extent()) / 2.0);
        (radius >= 1.5).then_some(Self { paint, center, radius, layers, body: mask })
    }
}

/// The ink with the holes filled that a hollow marker at this place has, and those holes.
fn filled(layers: &Layers, at: Pixel, unit: f64) -> (Raster, Raster) {
    let own = &layers.own;
    // A line of another colour can cut a marker in two.
    let reach = (2.5 * unit) as i32 + 1;
    let is_spanned = |x: i32, y: i32| {
        let meets = |dx: i32, dy: i32| (1..=reach).any(|step| own.at(x + dx * step, y + dy * step) >= 160);
        layers.foreign.at(x, y) >= HALF
            && [(1, 0), (0, 1), (1, 1), (1, -1)].into_iter().any(|(dx, dy)| meets(dx, dy) && meets(-dx, -dy))
    };
    let is_inked = |x: i32, y: i32| own.at(x, y) >= 100 || is_spanned(x, y);
    let mut solid = Raster::from_fn(own.width, own.height, |x, y| 255 * u8::from(is_inked(x as i32, y as i32)));
    let mut holes = Raster::from_fn(own.width, own.height, |_, _| 0);
    for hole in components(&solid, Touch::Sides, |level| level < HALF) {
        let is_inner = solid.bounds().grown(-1).holds(hole.bounds) && f64::from(hole.bounds.extent()) < 22.0 * unit;
        let reach = if hole.area() < 12 { 4.0 } else { 2.5 } * unit;
        if is_inner && hole.pixels().any(|(x, y)| Pixel::center_of(x, y).distance(at) < reach) {
            hole.pixels().for_each(|(x, y)| holes.raise(x, y, 255));
        }
    }
    solid = solid.joined(&holes);
    (solid, holes)
}

/// A hollow marker with one clean hole: that hole, and as much around it as the rim is thick where it is thin.
fn rimmed(solid: &Raster, holes: &Raster, own: &Raster, at: Pixel) -> Option<Component> {
    let [hole] = &components(holes, Touch::Corners, |level| level >= HALF)[..] else { return None };
    let across = |turn: i32| {
        (0..4 * hole.bounds.extent() + 20)
            .map(move |step| hole.bounds.center() + Pixel::toward(f64::from(turn) * 22.5) * (f64::from(step) / 4.0))
    };
    let thickness = |turn| {
        across(turn)
            .map(|at| own.sample(at))
            .skip_while(|&level| level < 100.0)
            .take_while(|&level| level >= 100.0)
            .count() as f64
            / 4.0
    };
    let brush = disc(quantile((0..16).map(thickness), 0.4)? + 0.45);
    let mut body = holes.clone();
    for (x, y) in hole.pixels() {
        brush.iter().for_each(|(dx, dy)| body.raise(x + dx, y + dy, solid.at(x + dx, y + dy)));
    }
    patch_at(&body, at, 4.0).filter(|patch| hole.area() >= 5 && is_marker(patch))
}

fn patch_at(mask: &Raster, at: Pixel, reach: f64) -> Option<Component> {
    let distance =
        |patch: &Component| patch.pixels().map(|(x, y)| Pixel::center_of(x, y).distance(at)).fold(f64::MAX, f64::min);
    let patches =
        components(mask, Touch::Corners, |level| level >= HALF).into_iter().map(|patch| (distance(&patch), patch));
    patches.filter(|(distance, _)| *distance <= reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, patch)| patch)
}

/// Whether a patch is about as wide as high, and its own mirror image one way or the other.
fn is_marker(patch: &Component) -> bool {
    let Bounds { left, top, right, bottom } = patch.bounds;
    let pixels: rustc_hash::FxHashSet<_> = patch.pixels().collect();
    let is_near = |x: i32, y: i32| {
        [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)].into_iter().any(|(dx, dy)| pixels.contains(&(x + dx, y + dy)))
    };
    let across = pixels.iter().filter(|&&(x, y)| !is_near(left + right - 1 - x, y)).count();
    let down = pixels.iter().filter(|&&(x, y)| !is_near(x, top + bottom - 1 - y)).count();
    patch.bounds.extent() * 3 <= patch.bounds.width().min(patch.bounds.height()) * 4 + 3
        && across.min(down) * 25 <= pixels.len()
}

fn disc(radius: f64) -> Vec<(i32, i32)> {
    let span = -(radius as i32)..=radius as i32;
    let square = span.clone().flat_map(|x| span.clone().map(move |y| (x, y)));
    square.filter(|&(x, y)| f64::from(x * x + y * y) <= radius * radius).collect()
}

/// The thick part of the ink at a place: what a disc can sweep that is too large for the lines around it.
fn core(solid: &Raster, at: Pixel, unit: f64) -> Option<Component> {
    let holds = |shape: &[(i32, i32)], x: i32, y: i32| shape.iter().all(|(dx, dy)| solid.at(x + dx, y + dy) >= HALF);
    let ((column, row), near) = (at.index(), disc(4.0 * unit));
    let fits = |radius: &f64| {
        let shape = disc(*radius);
        near.iter().any(|(dx, dy)| holds(&shape, column + dx, row + dy))
    };
    let depth = (3..(32.0 * unit) as i32).map(|halves| f64::from(halves) / 2.0).take_while(fits).last()?;
    let (probe, brush) = (disc((0.7 * depth + 0.1).max(1.5)), disc(depth));
    let middles = Raster::from_fn(solid.width, solid.height, |x, y| 255 * u8::from(holds(&probe, x as i32, y as i32)));
    let mut swept = Raster::from_fn(solid.width, solid.height, |_, _| 0);
    for (x, y) in patch_at(&middles, at, 4.0 * unit)?.pixels() {
        brush.iter().for_each(|(dx, dy)| swept.raise(x + dx, y + dy, solid.at(x + dx, y + dy)));
    }
    patch_at(&swept, at, 4.0 * unit)
        .filter(|patch| patch.bounds.extent() * 2 <= patch.bounds.width().min(patch.bounds.height()) * 3)
}

/// A cross or a star among other ink: what is the same in both mirrors, as far out as it hangs together.
fn cross(solid: &Raster, at: Pixel, unit: f64) -> Option<Component> {
    let (column, row) = (at * 2.0 + Pixel::new(0.5, 0.5)).index();
    let mirrored = |(dx, dy): (i32, i32)| {
        let middle = Pixel::new(f64::from(column + dx), f64::from(row + dy)) * 0.5;
        let common = Raster::from_fn(solid.width, solid.height, |x, y| {
            let step = Pixel::center_of(x as i32, y as i32) - middle;
            let images = [step, -step, Pixel::new(-step.x, step.y), Pixel::new(step.x, -step.y)];
            let least = images.into_iter().map(|step| (middle + step).index()).map(|(x, y)| solid.at(x, y)).min();
            least.filter(|_| step.length() < 12.0 * unit).unwrap_or(0)
        });
        patch_at(&common, middle, 1.5)
    };
    let patch = disc(5.0).into_iter().filter_map(mirrored).filter(is_marker).max_by_key(Component::area)?;
    (f64::from(patch.bounds.extent()) < 22.0 * unit && patch.bounds.extent() >= 5).then_some(patch)
}
