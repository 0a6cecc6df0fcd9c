//! The panels of pies and doughnuts.

use crate::detect::scene::{Area, CELL, Scene};
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::raster::{Raster, Touch, apart, components};
use crate::sequence::share;

const SMALLEST: f64 = 70.0;

/// The boxes of large discs and rings of colour, and of what the map takes for a pie that is not round.
pub fn pies(scene: &Scene) -> Vec<Rect> {
    let (sheet, map) = (&scene.sheet, scene.maps.area(Area::Sector));
    let is_inked = |at: Pixel| apart(sheet.color(at), sheet.paper) > 30.0;
    let is_filled =
        |x: usize, y: usize| Rect::around(Pixel::center_of(x as i32, y as i32) * CELL, CELL).spread(3).all(is_inked);
    let filled = Raster::from_fn(map.width, map.height, |x, y| u8::from(is_filled(x, y)));
    // A sector that is pulled out still belongs to it, and a bold letter does not.
    let mut large = Raster::blank(map.width, map.height);
    for patch in components(&filled, Touch::Corners, |level| level > 0).iter().filter(|it| it.area() > 20) {
        patch.pixels().for_each(|(x, y)| large.raise(x, y, 1));
    }
    let is_pie = |rect: &Rect| {
        let place = |reach: f64, degrees: f64| rect.middle() + Pixel::toward(degrees) * (reach * rect.shorter_side());
        let ring = |reach: f64| share(0..72, |step| is_inked(place(reach, 5.0 * f64::from(step))));
        let is_round = rect.shorter_side() > 0.85 * rect.longer_side() && ring(0.44) > 0.75 && ring(0.6) < 0.25;
        let has_corners = (0..4).filter(|&step| is_inked(place(0.64, 45.0 + 90.0 * f64::from(step)))).count() > 1;
        rect.shorter_side() > SMALLEST
            && (is_round && !has_corners
                || share(rect.spread(10), |at| scene.maps.area_odds(Area::Sector, at) > 0.5) > 0.4)
    };
    let bounds = |patch: &crate::raster::Component| {
        let own = patch.pixels().filter(|&(x, y)| large.at(x, y) > 0);
        Rect::of(own.map(|(x, y)| Pixel::center_of(x, y) * CELL)).map(|it| it.grown(CELL))
    };
    components(&large.dilated(3), Touch::Corners, |level| level > 0).iter().filter_map(bounds).filter(is_pie).collect()
}
