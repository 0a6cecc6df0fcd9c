//! Comparing the references that a person gave with the ticks and labels of the figure.
//!
//! A glance along the axis is enough to bear them out. Before they are doubted, the whole figure is read.

mod glance;
mod ruler;

use self::glance::glance;
use self::ruler::Ruler;
use super::Figure;
use super::figure::Page;
use super::perspective::slanted_frame;
use super::scene::handy_scale;
use crate::doubt::Kind;
use crate::geometry::{Axis, Pixel};
use crate::progress::{Progress, Stopped};
use crate::sequence::{least, sort_by_number};

/// References may be so far beside their plot, in pixels of the sheet.
const BESIDE: f64 = 40.0;
/// A picture that would be shrunk by more is not read whole for labels that a glance cannot read.
const LARGEST_SCALE: f64 = 2.0;

/// What one reference says.
pub struct Claim {
    /// Among the references of its axis, from 1.
    pub number: usize,
    pub at: Pixel,
    pub value: f64,
    pub typed: String,
}

/// What a calibration says of one axis.
pub struct Claims<'a> {
    pub axis: Axis,
    pub references: Vec<Claim>,
    /// Two places that are meant to lie along the axis, if any are.
    pub line: Option<[Pixel; 2]>,
    /// Whether the direction of that line bears on the values.
    pub gives_direction: bool,
    pub is_log: bool,
    pub is_in_pieces: bool,
    pub are_dates: bool,
    /// A value as it would be typed.
    pub spell: &'a dyn Fn(f64) -> String,
}

/// The disagreements, each with the place to look at.
pub type Findings = Vec<(Kind, Pixel)>;

/// `None` where no labels could be read.
pub fn compare(figure: &Figure, claims: &Claims, progress: &Progress) -> Result<Option<Findings>, Stopped> {
    let known = figure.known_page().and_then(|page| on_page(&page, claims));
    if known.is_some() {
        return Ok(known);
    }
    let (ruler, has_numbers) = claims.line.map_or((None, true), |line| glance(&figure.picture, line));
    let glanced = ruler.and_then(|ruler| ruler.compare(claims));
    let is_worth_reading = match &glanced {
        Some(findings) => !findings.is_empty(),
        None => has_numbers && handy_scale(&figure.picture) <= LARGEST_SCALE,
    };
    Ok(if is_worth_reading { on_page(&*figure.page(progress)?, claims).or(glanced) } else { glanced })
}

/// The corners of the frame, if the page is seen in perspective. `lines` run along the axes.
pub fn perspective(figure: &Figure, lines: &[[Pixel; 2]], progress: &Progress) -> Result<Option<[Pixel; 4]>, Stopped> {
    let is_slanted = |[from, to]: &[Pixel; 2]| (from.x - to.x).abs().min((from.y - to.y).abs()) > 1.0;
    match figure.known_page() {
        Some(page) => Ok(page.perspective),
        None if lines.iter().any(is_slanted) && slanted_frame(&figure.picture).is_some() => {
            Ok(figure.page(progress)?.perspective)
        }
        None => Ok(None),
    }
}

/// By the nearest side of the references' plot, unless another of its sides bears them out.
fn on_page(page: &Page, claims: &Claims) -> Option<Findings> {
    let view = page.scene.sheet.view;
    let axis = claims.line.map_or(claims.axis, |line| along(view.to_raster(line[1]) - view.to_raster(line[0])));
    let places: Vec<Pixel> = claims.references.iter().map(|it| view.to_raster(it.at)).collect();
    let panels = page.layout.panels.iter().zip(&page.scales);
    let distances = panels.map(|it| (it, places.iter().map(|&at| it.0.plot.distance(at)).fold(0.0, f64::max)));
    // An inset goes before the plot around it.
    let ((panel, scales), _) =
        least(distances.filter(|it| it.1 < BESIDE), |(it, off)| off.max(5.0) + 1e-3 * it.0.plot.longer_side())?;
    let own = Some(panel.side(axis)).zip(scales.along(axis).numbers.as_ref());
    let opposite = panel.opposite[axis as usize].as_ref().zip(scales.opposite[axis as usize].as_ref());
    let off = |across: f64| (places[0][axis.other()] - across).abs();
    let mut sides: Vec<_> = own.into_iter().chain(opposite).collect();
    sort_by_number(&mut sides, |(side, _)| off(side.across));
    let is_beside_unread =
        sides.first()?.0.across != panel.side(axis).across && off(panel.side(axis).across) < off(sides[0].0.across);
    let rulers = sides.into_iter().map(|(side, numbers)| Ruler { view, side: side.clone(), numbers: numbers.clone() });
    let all: Vec<Option<Findings>> = rulers.map(|ruler| ruler.compare(claims)).collect();
    let agreeing = all.iter().flatten().find(|findings| findings.is_empty()).cloned();
    agreeing.or(all.into_iter().next()?.filter(|_| !is_beside_unread))
}

/// The axis that a step mostly runs along.
fn along(step: Pixel) -> Axis {
    if step.x.abs() >= step.y.abs() { Axis::X } else { Axis::Y }
}
