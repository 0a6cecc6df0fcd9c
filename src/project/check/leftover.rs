//! The ink that no series explains.

use image::RgbImage;

use super::ink::Sight;
use crate::detect::reading::SeriesKind;
use crate::geometry::{Pixel, Region};
use crate::picture::Picture;
use crate::project::{Data, Part, Point, Project, Series};
use crate::raster::contrast;
use crate::trace::polyline::subdivided;

/// These lengths are in pixels of a figure on a screen: how far the ink of a line, and of a marker, reaches.
const LINE: f64 = 3.5;
const MARKER: f64 = 9.0;
/// The ticks and the frame lie within this of a plot's edge.
const RIM: f64 = 9.0;
/// Leftover ink is counted in squares of this side, and is worth a word from so many of them.
const SQUARE: f64 = 8.0;
const FEWEST_SQUARES: usize = 8;
/// Paler ink is a grid or a shading.
const LEAST_CONTRAST: u8 = 90;

struct Eraser<'a> {
    sight: &'a Sight<'a>,
    pixels: RgbImage,
}

fn corners(places: &[Pixel]) -> (Pixel, Pixel) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        places.iter().copied().reduce(|a, b| Pixel::new(pick(a.x, b.x), pick(a.y, b.y))).unwrap_or_default()
    };
    (extreme(f64::min), extreme(f64::max))
}

impl Eraser<'_> {
    /// The box around some places, with a margin.
    fn rub(&mut self, places: &[Pixel], margin: Pixel) {
        let (from, to) = corners(places);
        let (from, to) = (from - margin, to + margin);
        for y in from.y as u32..(to.y.ceil() as u32).min(self.pixels.height()) {
            for x in from.x as u32..(to.x.ceil() as u32).min(self.pixels.width()) {
                self.pixels.get_pixel_mut(x, y).0 = self.sight.paper.0;
            }
        }
    }

    fn margin(&self, reach: f64) -> Pixel {
        Pixel::new(reach, reach) * self.sight.unit
    }

    fn line(&mut self, path: &[Pixel]) {
        let shown: Vec<_> = path.iter().copied().filter(|&at| self.sight.picture.size().contains(at)).collect();
        subdivided(&shown, LINE * self.sight.unit).into_iter().for_each(|at| self.rub(&[at], self.margin(LINE)));
    }

    fn series(&mut self, series: &Series, frame: Option<&Region>) {
        let points: Vec<&Point> = match &series.data {
            Data::Empty => return,
            Data::Traced(traced) => return self.line(&traced.path),
            Data::Points(points) => points.iter().collect(),
        };
        let (plot, places) = (frame.map(Region::outline).unwrap_or_default(), series.places());
        points
            .iter()
            .for_each(|point| point.rough_ends().for_each(|end| self.rub(&[point.at, end], self.margin(MARKER))));
        match series.kind() {
            SeriesKind::Cells | SeriesKind::Sectors => self.rub(&[plot, places].concat(), self.margin(MARKER)),
            SeriesKind::Bars | SeriesKind::Boxes => self.columns(series, &points, &plot),
            SeriesKind::Band => points.windows(2).for_each(|pair| {
                let parts = pair.iter().flat_map(|point| point.details().parts.values().copied());
                self.rub(&parts.collect::<Vec<_>>(), self.margin(LINE));
            }),
            SeriesKind::Steps => series.outlines(&points, None, 0.0).iter().for_each(|line| self.line(line)),
            SeriesKind::Curve | SeriesKind::Markers => self.line(&places),
        }
        for point in points {
            let reach = point.details().size.map_or(MARKER, |size| size / 2.0 / self.sight.unit + LINE);
            self.rub(&[point.at], self.margin(reach));
        }
    }

    /// A bar or a box may be as wide as the way to its neighbour. A bar without a base may stand on either side.
    fn columns(&mut self, series: &Series, points: &[&Point], plot: &[Pixel]) {
        let across = if series.is_lying { Pixel::new(0.0, 1.0) } else { Pixel::new(1.0, 0.0) };
        let gaps = points.windows(2).map(|pair| (pair[1].at - pair[0].at).dot(across).abs());
        let (low, high) = corners(plot);
        let half = gaps.reduce(f64::min).unwrap_or((high - low).dot(across)) / 2.0;
        for point in points {
            let mut places: Vec<_> = point.details().parts.values().copied().chain([point.at]).collect();
            if series.kind() == SeriesKind::Bars && point.part(Part::Base).is_none() && !plot.is_empty() {
                let in_line = |end: Pixel| end + across * (point.at - end).dot(across);
                let inked = |end: &Pixel| {
                    (1..=8)
                        .filter(|&step| {
                            self.is_ink(point.at + (*end - point.at).unit() * (2.0 * f64::from(step)) + across * 4.0)
                        })
                        .count()
                };
                let ends = if series.is_lying { [high, low] } else { [low, high] };
                places.extend(ends.map(in_line).into_iter().max_by_key(inked));
            }
            self.rub(&places, across * half + self.margin(LINE));
        }
    }

    fn is_ink(&self, at: Pixel) -> bool {
        contrast(self.sight.picture.color_at(at), self.sight.paper) > LEAST_CONTRAST / 4
    }
}

/// The picture without the ink of the series, of the legends, and of what was said to be no data.
pub fn unexplained(project: &Project, picture: &Picture) -> Picture {
    let sight = Sight::new(picture);
    let mut eraser = Eraser { sight: &sight, pixels: picture.pixels().clone() };
    project.series.iter().for_each(|series| eraser.series(series, project.calibration_of(series).plot.frame.as_ref()));
    let legends = project.calibrations.iter().flat_map(|calibration| &calibration.plot.legends);
    legends.chain(&project.corrections.ignored).for_each(|region| eraser.rub(&region.outline(), Pixel::default()));
    Picture::new(eraser.pixels).unwrap_or_else(|| picture.clone())
}

/// For each plot whose frame is known and that has much of it, where the most is.
pub fn most_in_plots(project: &Project, sight: &Sight) -> Vec<Pixel> {
    let mut frames: Vec<_> = project.calibrations.iter().filter_map(|it| it.plot.frame.as_ref()).collect();
    frames.dedup();
    if frames.is_empty() {
        return Vec::new();
    }
    let rest = unexplained(project, sight.picture);
    frames.into_iter().filter_map(|frame| most_in(frame, &rest, sight)).collect()
}

fn most_in(frame: &Region, rest: &Picture, sight: &Sight) -> Option<Pixel> {
    let ((from, to), rim) = (corners(&frame.outline()), RIM * sight.unit);
    let span = |from: f64, to: f64, limit: u32| (from + rim) as u32..((to - rim) as u32).min(limit);
    let (columns, rows) = (span(from.x, to.x, rest.size().width), span(from.y, to.y, rest.size().height));
    let is_ink = |x: u32, y: u32| contrast(rest.color(x as i32, y as i32), sight.paper) >= LEAST_CONTRAST;
    // A line through much of the plot is the grid, or a line of reference.
    let is_rule: Vec<_> =
        columns.clone().map(|x| 3 * rows.clone().filter(|&y| is_ink(x, y)).count() > rows.len()).collect();
    let (side, mut squares) = ((SQUARE * sight.unit).max(1.0) as u32, std::collections::BTreeMap::<_, u32>::new());
    for y in rows {
        let inked: Vec<_> =
            columns.clone().filter(|&x| !is_rule[(x - columns.start) as usize] && is_ink(x, y)).collect();
        if 3 * inked.len() <= columns.len() {
            inked.into_iter().for_each(|x| *squares.entry((x / side, y / side)).or_default() += 1);
        }
    }
    squares.retain(|_, count| *count >= side);
    let (&(x, y), _) = squares.iter().max_by_key(|(_, count)| **count).filter(|_| squares.len() >= FEWEST_SQUARES)?;
    Some(Pixel::center_of(x as i32, y as i32) * f64::from(side))
}
