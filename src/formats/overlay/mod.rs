//! The figure with the result drawn over it. Marks differ in shape, not only in colour.

mod key;
mod lettering;
mod scales;

use image::RgbImage;
use resvg::tiny_skia::{IntSize, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

use crate::axes::Axis;
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::project::{Data, End, Project, Series, Sign};
use crate::settings::preferences::Preferences;

/// Behind every mark, so that it shows on ink of its own colour.
const RIM: Color = Color([0x20; 3]);
/// The radius of a mark, in widths of the pen.
const MARK: f64 = 5.0;
/// The points that are chosen from a trace are drawn if they are this many pen widths apart on average.
const LEAST_SPACING: f64 = 8.0;

/// A trace whose points are not drawn is told from others by so many signs.
const SIGNS_ON_A_LINE: usize = 6;

/// Of more sectors or cells than this, the values would only hide each other.
const MOST_VALUES: usize = 150;

/// At the picture's own size.
pub fn draw(picture: &Picture, project: &Project) -> RgbImage {
    let side = (f64::from(picture.size().width) * f64::from(picture.size().height)).sqrt();
    draw_scaled(picture.pixels(), Pixel::new(1.0, 1.0), (side / 600.0).max(1.0), project)
}

/// Over a copy of the picture that is `scale` times as wide and as high, with a pen of this width in its pixels.
pub fn draw_scaled(image: &RgbImage, scale: Pixel, pen: f64, project: &Project) -> RgbImage {
    let mut bytes = Vec::with_capacity(image.len() / 3 * 4);
    bytes.extend(image.as_raw().as_chunks::<3>().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]));
    let pixmap = IntSize::from_wh(image.width(), image.height()).and_then(|size| Pixmap::from_vec(bytes, size));
    let Some(pixmap) = pixmap else { return image.clone() };
    let mut drawing = Drawing { pixmap, scale, pen, colors: Preferences::default() };
    // In cells, lettering could not be read.
    let corner = (pen >= 1.0).then(|| drawing.place_for_key(project)).flatten();
    project.calibrations.iter().for_each(|calibration| drawing.scales(project, calibration));
    let shown = || project.series.iter().enumerate().filter(|(_, series)| series.visible);
    shown().for_each(|(index, series)| drawing.data(project, series, Sign::of(index)));
    shown().for_each(|(_, series)| drawing.marks(series));
    for at in project
        .queue()
        .iter()
        .filter(|doubt| doubt.subject.series().is_none_or(|it| project.series[it].visible))
        .filter_map(|it| it.at)
    {
        drawing.polygon(at, 24, 2.2, 0.0, drawing.colors.doubt_color);
    }
    corner.into_iter().for_each(|corner| drawing.key(project, corner));
    for at in project.calibrations.iter().flat_map(|calibration| calibration.places()) {
        drawing.reference(at);
    }
    let mut bytes = drawing.pixmap.take();
    for index in 0..bytes.len() / 4 {
        bytes.copy_within(index * 4..index * 4 + 3, index * 3);
    }
    bytes.truncate(image.len());
    RgbImage::from_raw(image.width(), image.height(), bytes).unwrap_or_else(|| image.clone())
}

struct Drawing {
    pixmap: Pixmap,
    scale: Pixel,
    pen: f64,
    colors: Preferences,
}

impl Drawing {
    fn data(&mut self, project: &Project, series: &Series, sign: Sign) {
        let color = series.mark_color.unwrap_or(self.colors.point_color);
        let points = project.points_of(series).unwrap_or_default();
        if let Data::Traced(traced) = &series.data {
            self.line(&traced.path, series.mark_color.unwrap_or(self.colors.trace_color));
            let length: f64 = traced.path.windows(2).map(|pair| self.scaled(pair[1] - pair[0]).length()).sum();
            if length < LEAST_SPACING * self.pen * points.len() as f64 {
                let traces = project.series.iter().filter(|it| matches!(it.data, Data::Traced(_))).count();
                let signed = traced.path.iter().step_by(traced.path.len().div_ceil(SIGNS_ON_A_LINE).max(1)).skip(1);
                let color = series.mark_color.unwrap_or(self.colors.trace_color);
                return signed.filter(|_| traces > 1).for_each(|&at| self.sign(self.scaled(at), sign, color));
            }
        }
        let mapping = project.mapping(project.calibration_of(series)).ok();
        let half = 1.6 * MARK * self.pen / self.scale.x;
        series
            .outlines(&Vec::from_iter(&points), mapping.as_ref(), half)
            .iter()
            .for_each(|line| self.line(line, color));
        for point in points.iter().filter(|_| series.kind() != SeriesKind::Band) {
            let arms: Vec<Vec<Pixel>> = match &mapping {
                Some(mapping) => {
                    let ends = [Axis::X, Axis::Y].into_iter().flat_map(|axis| End::BOTH.map(|end| (axis, end)));
                    ends.map(|(axis, end)| point.arm(axis, end, mapping)).collect()
                }
                None => point.rough_ends().map(|end| vec![point.at, end]).collect(),
            };
            arms.iter().for_each(|arm| self.error_bar(arm, color));
            self.sign(self.scaled(point.at), if point.details().censored { Sign::Plus } else { sign }, color);
            if let Some(size) = point.details().size {
                self.polygon(point.at, 24, size * self.scale.x / 2.0 / (MARK * self.pen), 0.0, color);
            }
            if let Some(value) = point.details().percent.or(point.details().z).filter(|_| points.len() <= MOST_VALUES) {
                let text = crate::number::text(crate::number::significant(value, 3));
                self.label(&text, self.scaled(point.at), Pixel::new(0.0, 1.0), color);
            }
        }
    }

    /// At a place of the drawing.
    fn sign(&mut self, at: Pixel, sign: Sign, color: Color) {
        // An open sign goes around the ink, which stays in view.
        let (pen, is_open) = (self.pen, !matches!(sign, Sign::Cross | Sign::Plus));
        let radius = MARK * pen * if is_open { 1.6 } else { 0.7 };
        for (color, width) in [(RIM, 2.2), (color, 1.0)].into_iter().skip(usize::from(pen < 1.0)) {
            for line in sign.lines() {
                self.stroke(&Vec::from_iter(line.into_iter().map(|step| at + step * radius)), color, width);
            }
        }
    }

    fn error_bar(&mut self, arm: &[Pixel], color: Color) {
        let [.., before, end] = *arm else { return };
        self.line(arm, color);
        let cap = self.scaled(end - before).unit().normal() * (0.6 * MARK * self.pen);
        self.stroke(&[self.scaled(end) - cap, self.scaled(end) + cap], color, 1.0);
    }

    fn marks(&mut self, series: &Series) {
        let (marks, colors) = (&series.marks, self.colors.clone());
        for mut corners in marks.within.iter().chain(&marks.ignore).map(|region| region.outline()) {
            corners.extend(corners.first().copied());
            self.line(&corners, colors.region_color);
        }
        for hint in &marks.hints {
            self.line(&[hint.from, hint.to], colors.hint_color);
            self.polygon(hint.from, 16, 0.7, 0.0, colors.hint_color);
        }
        marks.color_at.iter().for_each(|&at| self.polygon(at, 4, 1.2, 0.0, colors.color_mark_color));
        marks.start.iter().for_each(|&at| self.polygon(at, 3, 1.4, marks.direction.unwrap_or(0.0), colors.start_color));
        marks.end.iter().for_each(|&at| self.polygon(at, 4, 1.3, 45.0, colors.end_color));
    }

    /// A ring with four spokes, which leave the place itself in view.
    fn reference(&mut self, at: Pixel) {
        let color = self.colors.ref1_color;
        self.polygon(at, 20, 1.0, 0.0, color);
        for degrees in [0.0, 90.0, 180.0, 270.0] {
            let (at, step) = (self.scaled(at), Pixel::toward(degrees) * (MARK * self.pen));
            self.stroke(&[at + step, at + step * 1.8], color, 1.2);
        }
    }

    /// `size` is in radii of a mark, and the first corner lies toward `degrees`.
    fn polygon(&mut self, at: Pixel, corners: u8, size: f64, degrees: f64, color: Color) {
        let corner = |index| Pixel::toward(degrees + 360.0 * f64::from(index) / f64::from(corners));
        let outline: Vec<_> = (0..=corners).map(|it| self.scaled(at) + corner(it) * (size * MARK * self.pen)).collect();
        if self.pen >= 1.0 {
            self.stroke(&outline, RIM, 2.2);
        }
        self.stroke(&outline, color, 1.2);
    }

    fn line(&mut self, places: &[Pixel], color: Color) {
        self.stroke(&places.iter().map(|&at| self.scaled(at)).collect::<Vec<_>>(), color, 1.0);
    }

    fn scaled(&self, at: Pixel) -> Pixel {
        Pixel::new(at.x * self.scale.x, at.y * self.scale.y)
    }

    /// Through places of the drawing, so many pens wide.
    fn stroke(&mut self, places: &[Pixel], Color([red, green, blue]): Color, width: f64) {
        let Some((first, rest)) = places.split_first() else { return };
        let mut path = PathBuilder::new();
        path.move_to(first.x as f32, first.y as f32);
        rest.iter().for_each(|at| path.line_to(at.x as f32, at.y as f32));
        let Some(path) = path.finish() else { return };
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, 255);
        let width = (width * self.pen).max(1.0) as f32;
        let stroke = Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Bevel, ..Stroke::default() };
        self.pixmap.stroke_path(&path, &paint, &stroke, Transform::identity(), None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::sketch::Sketch;
    use crate::project::{ErrorBar, Point};

    #[test]
    fn points_and_bars_are_drawn_in_their_places_unless_hidden() {
        let (picture, mut project) = (Sketch::new(120, 100, 0.0).picture(), Project::new(Default::default()));
        let bar = Some(ErrorBar::Symmetric(Pixel::new(30.5, 20.5)));
        let points = [Point { y_error: bar, ..Point::new(Pixel::new(30.5, 50.5)) }, Point::new(Pixel::new(1e9, -1e9))];
        project.series[0].data = Data::Points(points.into_iter().collect());
        let (image, orange) = (draw(&picture, &project), Preferences::default().point_color.0);
        assert_eq!([(30, 25), (30, 75), (60, 50)].map(|(x, y)| image.get_pixel(x, y).0), [orange, orange, [255; 3]]);
        project.series[0].visible = false;
        assert!(draw(&picture, &project) == *picture.pixels());
    }
}
