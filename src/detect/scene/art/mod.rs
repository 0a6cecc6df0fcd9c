//! Vector art. The network still says what is what, from the rendering, and the paths and the text then say it
//! exactly, also where something hides them.

mod outlines;
pub mod stamps;
mod text;

pub use self::outlines::without_letters;

use super::curves::{Curve, Curves, LineLook};
use super::markers::{MOST_MARKERS, Marker, MarkerLook, describe};
use super::{Area, Lettering, Map, Outline, Scene, Sheet};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::picture::Color;
use crate::picture::pieces::{Piece, SAME};
use crate::raster::{hue, minus, rgb};
use crate::sequence::{least, share, sort_by_number};
use crate::trace::drawn::{Line, lines};
use crate::trace::polyline::Vicinity;

/// How far the pixels may be wrong.
const SLACK: f64 = 1.6;
/// A thinner rectangle is a line.
const THICKEST: f64 = 3.0;
const MOST_CURVES: usize = 500;
/// Of the lines in one place, no more are looked at.
const MOST_TRIED: usize = 400;

/// A level or upright stretch of a path.
#[derive(Clone, Copy)]
struct Straight {
    span: Interval,
    across: f64,
}

pub struct Art {
    /// Along X and along Y, each in order across.
    straights: [Vec<Straight>; 2],
    /// The indices of the pieces that are neither letters nor markers.
    others: Vec<usize>,
}

/// The level and upright stretches of a piece, in the picture. A thin rectangle is one, along its middle.
pub fn straight_parts(piece: &Piece) -> Vec<[Pixel; 2]> {
    let bounds = Rect::from(piece.bounds);
    if piece.stroke.is_none()
        && piece.is_rectangle()
        && bounds.shorter_side() < THICKEST
        && bounds.longer_side() > 2.0 * bounds.shorter_side()
    {
        let axis = if bounds.x.length() > bounds.y.length() { Axis::X } else { Axis::Y };
        return vec![bounds[axis].ends().map(|end| axis.place(end, bounds[axis.other()].middle()))];
    }
    let is_straight =
        |pair: &&[Pixel]| ((pair[0].x - pair[1].x).abs() < SAME) != ((pair[0].y - pair[1].y).abs() < SAME);
    let parts = piece.points.windows(2).filter(is_straight).map(|pair| [pair[0], pair[1]]);
    if piece.is_square() || piece.points.len() < 16 { parts.collect() } else { Vec::new() }
}

impl Art {
    pub fn of(sheet: &Sheet) -> Option<Self> {
        let pieces = without_letters(sheet.picture.drawing()?.pieces());
        let mut straights = [Vec::new(), Vec::new()];
        for [from, to] in
            pieces.iter().flat_map(|piece| straight_parts(piece)).map(|ends| ends.map(|at| sheet.view.to_raster(at)))
        {
            let axis = if (from.x - to.x).abs() > (from.y - to.y).abs() { Axis::X } else { Axis::Y };
            straights[axis as usize]
                .push(Straight { span: Interval::between(from[axis], to[axis]), across: from[axis.other()] });
        }
        straights.iter_mut().for_each(|straights| sort_by_number(straights, |it| it.across));
        Some(Self { straights, others: pieces.iter().map(|piece| piece.index).collect() })
    }

    fn near(&self, axis: Axis, across: f64) -> impl Iterator<Item = &Straight> {
        let all = &self.straights[axis as usize];
        let first = all.partition_point(|it| it.across < across - SLACK);
        all[first..].iter().take_while(move |it| it.across < across + SLACK).take(MOST_TRIED)
    }

    /// Where the line is that runs along an axis over most of this stretch, near `across`.
    pub fn line(&self, axis: Axis, along: Interval, across: f64) -> Option<f64> {
        let passing = self.near(axis, across).filter(|it| it.span.grown(0.5).overlap(along) >= 0.4 * along.length());
        least(passing, |it| (it.across - across).abs()).map(|it| it.across)
    }

    /// How far along an axis the line ends that ends near this place.
    pub fn tip(&self, axis: Axis, at: Pixel) -> Option<f64> {
        let tips = self.near(axis, at[axis.other()]).flat_map(|it| it.span.ends());
        least(tips.filter(|tip| (tip - at[axis]).abs() < 1.5 * SLACK), |tip| (tip - at[axis]).abs())
    }

    /// The nearest end, going this way, of a line along an axis that passes a place.
    pub fn tip_beyond(&self, axis: Axis, at: Pixel, way: f64) -> Option<f64> {
        let passing = self.near(axis, at[axis.other()]).filter(|it| it.span.contains(at[axis]));
        let tips = passing.map(|it| if way > 0.0 { it.span.to } else { it.span.from });
        least(tips.filter(|tip| (tip - at[axis]).abs() < 15.0 * SLACK), |tip| (tip - at[axis]).abs())
    }

    pub fn curves(&self, scene: &Scene, plot: Rect, shows: &dyn Fn(Pixel) -> bool) -> Curves {
        let (sheet, Some(drawing)) = (&scene.sheet, scene.sheet.picture.drawing()) else { return Curves::default() };
        let on_sheet = |at: Pixel| sheet.view.to_raster(at);
        let is_inside = |piece: &&Piece| {
            shows(on_sheet(crate::picture::pieces::pixel(piece.shown().center()))) || piece.points.len() > 10
        };
        let pieces: Vec<&Piece> = self.others.iter().map(|&index| &drawing.pieces()[index]).filter(is_inside).collect();
        let mut curves = Curves::default();
        for line in lines(pieces.iter().copied()) {
            let Some(curve) = curve(&line, scene, plot).filter(|it| share(&it.path, |&at| plot.contains(at)) > 0.6)
            else {
                continue;
            };
            if share(&curve.path, |&at| shows(at)) < 0.3 {
                continue;
            }
            // A line may be drawn twice, for a halo or a shadow.
            curves.found.retain(|old| old.path != curve.path);
            match curves.found.len() {
                MOST_CURVES => curves.left_over.push((curve.path[0], curve.own)),
                _ => curves.found.push(curve),
            }
        }
        let is_odd_area = |piece: &&&Piece| {
            let middle = on_sheet(piece.center());
            let is_known = scene.maps.area_odds(Area::Band, middle) + scene.maps.odds(Map::Box, middle) > 0.3;
            piece.fill.is_some_and(|it| it.opacity > 200 && it.color.luma() < 200)
                && !piece.is_rectangle()
                && !is_known
                && shows(middle)
        };
        let areas = pieces
            .iter()
            .filter(is_odd_area)
            .map(|piece| (on_sheet(piece.center()), piece.size() / sheet.view.scale()));
        curves.left_over.extend(areas.filter(|(_, size)| *size > 0.1 * plot.x.length()));
        curves
    }
}

/// A line as a curve, if the network takes it for one or it can hardly be anything else.
fn curve(line: &Line, scene: &Scene, plot: Rect) -> Option<Curve> {
    let on_sheet = |at: Pixel| scene.sheet.view.to_raster(at);
    let (size, count) = (line.shown().size().max_side() / scene.sheet.view.scale(), line.points().count());
    if size < plot.x.length() * if count > 10 { 0.04 } else { 0.1 } || line.pieces[0].is_rectangle() {
        return None;
    }
    let trace = line.trace()?;
    let path: Vec<Pixel> = trace.path.iter().map(|&at| on_sheet(at)).collect();
    let seen = share(path.iter().step_by(1 + path.len() / 300), |&at| scene.maps.odds_near(Map::Curve, at, 1) > 0.4);
    let is_curve = match line.pieces.iter().all(|piece| piece.is_square()) {
        true => seen > if count > 8 { 0.2 } else { 0.6 },
        false => seen > 0.3 || count > 2,
    };
    let mut look = LineLook::along(&scene.sheet, &path[..path.len().min(3000)], |_| true).unwrap_or_default();
    // The pixels may be those of another line that lies over it.
    if let Some(stroke) = line.pieces[0].stroke {
        look.color = rgb(stroke.paint.color);
        look.hue = hue(minus(scene.sheet.paper, look.color));
    }
    let drawn = Some((line.points().map(on_sheet).collect(), trace));
    is_curve.then(|| Curve { own: path.len() as f64, path, look, sureness: 1.0, hidden: Vec::new(), drawn })
}

/// Puts the file's own text and markers in the place of those that were seen among the pixels.
pub fn take_over(scene: &mut Scene) {
    let (picture, view) = (scene.sheet.picture.clone(), scene.sheet.view);
    let (Some(drawing), Some(art)) = (picture.drawing(), &mut scene.art) else { return };
    let on_sheet = |it: Outline| {
        let (middle, scale) = (view.to_raster(it.middle), view.scale());
        Outline {
            middle,
            way: (view.to_raster(it.middle + it.way) - middle).unit(),
            length: it.length / scale,
            height: it.height / scale,
        }
    };
    let typed: Vec<Lettering> =
        text::lines(drawing).map(|(outline, text)| Lettering::new(on_sheet(outline), text, &scene.maps)).collect();
    let overlaps = |one: &Outline, other: &Outline| one.contains(other.middle) || other.contains(one.middle);
    scene.lettering.retain(|seen| !typed.iter().any(|it| overlaps(&it.outline, &seen.outline)));
    scene.lettering.extend(typed);

    let (mut markers, mut stamped) = (Vec::new(), rustc_hash::FxHashSet::default());
    for (number, kind) in
        stamps::kinds(stamps::stamps(art.others.iter().map(|&index| &drawing.pieces()[index]))).iter().enumerate()
    {
        let marker = |stamp: &stamps::Stamp| {
            let look = MarkerLook {
                size: (stamp.size() / view.scale()).max(3.0),
                original: Some(number),
                ..MarkerLook::default()
            };
            Marker { at: view.to_raster(stamp.center(drawing)), look, sureness: 1.0 }
        };
        let exact: Vec<Marker> = kind.iter().take(MOST_MARKERS).map(marker).collect();
        let seen = |it: &Marker| scene.maps.odds_near(Map::Marker, it.at, 3) > 0.25;
        if share(&exact, seen) < 0.3 && (exact.len() < 5 || kind[0].pieces[0].is_rectangle()) {
            continue;
        }
        let mut described = exact[..exact.len().min(12)].to_vec();
        describe(&mut described, &scene.sheet);
        let usual = MarkerLook::usual(described.iter().map(|it| it.look));
        for (marker, stamp) in exact.into_iter().zip(kind) {
            let paints = stamp.pieces[0].paints().into_iter().flatten().map(|paint| paint.color);
            let color = paints
                .min_by_key(|&color| color == Color::WHITE)
                .map_or(usual.color, |it| rgb(scene.sheet.true_color(rgb(it))));
            markers.push(Marker { look: MarkerLook { size: marker.look.size, color, ..usual }, ..marker });
            stamped.extend(stamp.pieces.iter().map(|piece| piece.index));
        }
    }
    art.others.retain(|index| !stamped.contains(index));
    // What has no path lies in a picture within the drawing, or is a letter that serves as a marker.
    let drawn = Vicinity::new(&markers.iter().map(|it| it.at).collect::<Vec<_>>(), 12.0);
    let is_in_image =
        |at: Pixel| drawing.images.iter().any(|image| Rect::from(image.bounds).contains(view.to_picture(at)));
    scene
        .markers
        .retain(|seen| !drawn.holds(seen.at) && (is_in_image(seen.at) || seen.sureness > 0.6 && markers.is_empty()));
    markers.append(&mut scene.markers);
    scene.markers = markers;
}
