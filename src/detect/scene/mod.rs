//! The first stage: what is on the sheet, and where. The networks say what a patch of ink is. Its exact place is then
//! fitted to the pixels, or taken from the paths of vector art, and no later stage knows which.

pub mod art;
mod blocks;
mod columns;
mod curves;
mod filling;
mod gauge;
mod lettering;
mod maps;
mod markers;
pub mod network;
mod rules;
mod sheet;
pub mod upright;
mod whiskers;

use std::sync::Arc;

pub use self::blocks::Block;
pub use self::columns::{Column, Part, Peak};
pub use self::curves::{Curve, Curves, LineLook, Traced};
pub use self::filling::Filling;
pub use self::lettering::{Lettering, Outline};
pub use self::maps::{Area, CELL, Map, Maps, Roles};
pub use self::markers::{MOST_MARKERS, Marker, MarkerLook, Shape};
pub use self::rules::Rule;
pub use self::sheet::Sheet;
pub use self::whiskers::ArmEnd;

use self::art::Art;
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::picture::prepare::Warp;
use crate::progress::{Progress, Stopped};
use crate::sequence::{median, quantile};

/// A larger picture is first read shrunk to this many pixels.
const HANDY_AREA: f64 = 0.9e6;
const LARGEST_AREA: f64 = 5e6;
/// The network knows lettering and markers of these heights well, and others only in part.
const LEAST_TEXT: f64 = 7.0;
const USUAL_TEXT: f64 = 11.0;
const MOST_TEXT: f64 = 30.0;
const LEAST_MARKER: f64 = 5.0;
const CLOUD: usize = 1000;
const FAINTEST_TICK: f64 = 0.25;

pub struct Scene {
    pub sheet: Sheet,
    pub maps: Maps,
    pub lettering: Vec<Lettering>,
    pub rules: Vec<Rule>,
    /// Roughly where major ticks and grid lines meet their axes.
    pub ticks: Vec<Pixel>,
    /// The surest first.
    pub markers: Vec<Marker>,
    pub blocks: Vec<Block>,
    /// Rectangles of one colour that the network does not take for blocks, roughly.
    pub patches: Vec<Rect>,
    art: Option<Art>,
}

/// A scene with the pixels of its sheet.
type Seen = (Scene, image::RgbImage);

impl Scene {
    /// `right` is the way that the figure's level text runs in the picture, once `lens` has made that square on.
    pub fn of(picture: &Arc<Picture>, lens: Option<Warp>, right: Pixel, progress: &Progress) -> Result<Self, Stopped> {
        let (mut scene, pixels) = Self::ruled(picture, lens, right, progress)?;
        (scene.blocks, scene.patches) = blocks::blocks(&scene, &pixels);
        progress.reach(0.6)?;
        scene.markers = markers::markers(&scene.sheet, &scene.maps);
        art::take_over(&mut scene);
        // A large square marker looks like a small box.
        let large: Vec<&Marker> = scene.markers.iter().filter(|it| it.sureness > 0.5).take(2000).collect();
        let is_marker = |block: &Block| {
            large
                .iter()
                .any(|it| it.at.distance(block.rect.middle()) < 3.0 && it.look.size > 0.65 * block.rect.longer_side())
        };
        scene.blocks.retain(|block| !is_marker(block));
        Ok(scene)
    }

    /// With nothing found yet and no network run, for measuring where the caller knows that something is.
    pub fn bare(picture: &Arc<Picture>, right: Pixel) -> Self {
        Self::with(Sheet::new(picture.clone(), handy_scale(picture), right), Maps::blank(1, 1))
    }

    fn with(sheet: Sheet, maps: Maps) -> Self {
        let (lettering, rules, ticks, markers, blocks) = (lettering::lettering(&maps), vec![], vec![], vec![], vec![]);
        Self { sheet, maps, lettering, rules, ticks, markers, blocks, patches: Vec::new(), art: None }
    }

    fn ruled(picture: &Arc<Picture>, lens: Option<Warp>, right: Pixel, progress: &Progress) -> Result<Seen, Stopped> {
        let area = f64::from(picture.size().width) * f64::from(picture.size().height);
        let at_scale = |scale: f64| Self::on(Sheet::through(picture.clone(), lens, scale, right), progress);
        let (mut scene, mut pixels) = at_scale(handy_scale(picture))?;
        let scale = scene.sheet.view.scale();
        let better = (scale * scene.better_scale()).max((area / LARGEST_AREA).sqrt());
        if (better / scale).ln().abs() > 0.2 {
            (scene, pixels) = at_scale(better)?;
        }
        progress.reach(0.55)?;
        scene.art = Art::of(&scene.sheet);
        scene.ticks = scene.maps.peaks(Map::Tick, FAINTEST_TICK).into_iter().map(|(at, _)| at).collect();
        scene.rules = rules::rules(&scene);
        Ok((scene, pixels))
    }

    fn on(sheet: Sheet, progress: &Progress) -> Result<Seen, Stopped> {
        let (sheet, pixels) = sheet.straightened();
        Ok((Self::with(sheet, Maps::of(&pixels, progress)?), pixels))
    }

    /// By how much to shrink the sheet so that the network knows what is on it.
    fn better_scale(&self) -> f64 {
        let text = median(self.lettering.iter().map(|it| it.outline.height)).filter(|_| self.lettering.len() > 3);
        let peaks = self.maps.peaks(Map::Marker, 0.3);
        let marker = quantile(peaks.iter().map(|(at, _)| self.maps.facts(*at).marker_size()), 0.5);
        let is_shrunk = self.sheet.view.scale() > 1.0;
        match (text, marker) {
            (_, Some(size)) if is_shrunk && size < LEAST_MARKER && peaks.len() > 10 => {
                (size / 8.0).max(1.0 / self.sheet.view.scale())
            }
            // In a cloud, markers that run together are taken for larger ones.
            _ if is_shrunk && peaks.len() > CLOUD => (1.0 / self.sheet.view.scale()).max(0.45),
            (Some(height), _) if height < LEAST_TEXT => (height / USUAL_TEXT).max(0.5),
            (Some(height), _) if height > MOST_TEXT => height / (0.7 * MOST_TEXT),
            _ => 1.0,
        }
    }
}

/// The picture's pixels for each of a sheet of a handy size.
pub fn handy_scale(picture: &Picture) -> f64 {
    let area = f64::from(picture.size().width) * f64::from(picture.size().height);
    // Resampling blurs, so a picture that is only a little too large stays as it is.
    Some((area / HANDY_AREA).sqrt()).filter(|&scale| scale > 1.1).unwrap_or(1.0)
}
