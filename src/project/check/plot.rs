//! Whether places lie in the plot of a calibration.
//!
//! Finding the frame takes far longer than all other checks. So it is sought only for a place that lies beyond the
//! references, and beyond the lines that these are on.

use std::cell::OnceCell;

use super::ink::Sight;
use crate::axes::{Axis, Calibration, Mapping};
use crate::detect::frame_around;
use crate::geometry::{Pixel, Region, Size};
use crate::project::Project;
use crate::project::shapes::axis_direction;
use crate::raster::contrast;

/// How far a point may lie outside, in pixels of a figure on a screen.
const SLACK: f64 = 4.0;
const LEAST_CONTRAST: u8 = 12;

pub struct Plot<'a> {
    size: Size,
    axes: Option<(Span, &'a Sight<'a>)>,
    frame: OnceCell<Option<Region>>,
}

/// How far the axes reach in their two directions.
pub struct Span {
    pub middle: Pixel,
    /// Steps of a pixel toward higher X and higher Y.
    pub ways: [Pixel; 2],
    /// In such steps from the middle.
    pub ranges: [[f64; 2]; 2],
}

impl<'a> Plot<'a> {
    pub fn new(
        project: &Project,
        calibration: &Calibration,
        mapping: Option<&Mapping>,
        sight: Option<&'a Sight<'a>>,
    ) -> Self {
        let span = |(mapping, sight)| Some((Span::new(project, calibration, mapping, sight)?, sight));
        let axes = mapping.zip(sight).and_then(span);
        Self { size: sight.map_or(project.picture.size, |it| it.picture.size()), axes, frame: OnceCell::new() }
    }

    pub fn outside(&self, places: &[Pixel]) -> Vec<bool> {
        let is_off_picture = |at: Pixel| self.size != Size::default() && !self.size.contains(at);
        places.iter().map(|&at| is_off_picture(at) || self.is_off_frame(at)).collect()
    }

    fn is_off_frame(&self, at: Pixel) -> bool {
        let Some((span, sight)) = &self.axes else { return false };
        let slack = SLACK * sight.unit;
        if span.holds(at, slack) {
            return false;
        }
        let find = || frame_around(sight.picture, span.middle);
        let steps = [(0.0, 0.0), (1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
        let misses = |frame: &Region| !steps.iter().any(|&(x, y)| frame.contains(at + Pixel::new(x, y) * slack));
        // Without a frame, only what is far out can be told.
        let widest = span.ranges.iter().map(|[from, to]| to - from).fold(0.0, f64::max);
        self.frame.get_or_init(find).as_ref().map_or(!span.holds(at, widest), misses)
    }
}

impl Span {
    /// `None` for axes that make no box, such as polar ones.
    pub fn new(project: &Project, calibration: &Calibration, mapping: &Mapping, sight: &Sight) -> Option<Self> {
        project.environment().system(&calibration.axes).filter(|system| system.0.has_independent_axes())?;
        let places = calibration.places();
        let middle = places.iter().fold(Pixel::default(), |sum, &at| sum + at) * (1.0 / places.len().max(1) as f64);
        let [x, y] = [Axis::X, Axis::Y].map(|axis| axis_direction(mapping, axis, middle).ok());
        let mut span = Self { middle, ways: [x?, y?], ranges: [[0.0; 2]; 2] };
        for (index, way) in span.ways.into_iter().enumerate() {
            for end in places.iter().flat_map(|&at| [way, -way].map(|way| end_of_line(at, way, sight))) {
                let (along, [from, to]) = (span.along(end)[index], span.ranges[index]);
                span.ranges[index] = [from.min(along), to.max(along)];
            }
        }
        Some(span)
    }

    pub fn along(&self, at: Pixel) -> [f64; 2] {
        let ([x, y], step) = (self.ways, at - self.middle);
        [step.cross(y) / x.cross(y), x.cross(step) / x.cross(y)]
    }

    pub fn holds(&self, at: Pixel, slack: f64) -> bool {
        self.along(at)
            .into_iter()
            .zip(self.ranges)
            .all(|(along, [from, to])| from - slack <= along && along <= to + slack)
    }
}

/// Where the line that `from` is on ends in this direction. The side of a shaded panel is a line too.
fn end_of_line(from: Pixel, way: Pixel, sight: &Sight) -> Pixel {
    let is_on = |at: &Pixel| {
        let color = |aside: f64| sight.picture.color_at(*at + way.normal() * (aside * sight.unit));
        sight.picture.size().contains(*at)
            && [0.0, -1.0, 1.0, -2.0, 2.0].into_iter().any(|it| contrast(color(it), color(-4.0)) >= LEAST_CONTRAST)
    };
    let Size { width, height } = sight.picture.size();
    // A line that crosses is the same colour on both sides for a pixel or two.
    let goes_on = |at: &Pixel| is_on(at) || is_on(&(*at + way * (3.0 * sight.unit)));
    (1..width + height).map(|step| from + way * f64::from(step)).take_while(goes_on).last().unwrap_or(from)
}
