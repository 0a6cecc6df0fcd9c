//! Plots over the figure.

use super::{Calculation, plot};
use crate::picture::Color;
use crate::project::scripting::{Figure, Look, Place};
use crate::tui::app::{App, Outcome};
use crate::tui::view::{Pin, Scene, Stroke};

/// More of a plot's points are not placed, since that is done on the drawing thread.
const MOST_POINTS: usize = 4_000;
/// Up to so many points get a letter each.
const MOST_PINS: usize = 100;

/// In pixels, for the present calibration.
#[derive(Default)]
struct Placed(Scene);

pub fn place_anew(app: &mut App) -> Outcome {
    app.state_mut::<Placed>().0 = placed(app).unwrap_or_default();
    Ok(())
}

fn placed(app: &App) -> Option<Scene> {
    let (plots, project) = (app.state::<Calculation>()?.board()?.plots(Place::Figure)?, app.project());
    let series = project.series.iter().find(|series| series.name == plots.series)?;
    let (figure, mut scene) = (Figure::of(project, series).ok()?, Scene::default());
    for (index, plot) in plots.all.iter().enumerate() {
        let (color, glyph, stride) = (color(index), plot::glyph(index), plot.points.len().div_ceil(MOST_POINTS).max(1));
        let pixel =
            |point: &[f64; 2]| Some(*point).filter(|point| !point[1].is_nan()).and_then(|it| figure.pixel(it).ok());
        let pixels: Vec<_> = plot.points.iter().step_by(stride).map(pixel).collect();
        let stroke = |part: &[Option<_>]| Stroke::new(part.iter().flatten().copied().collect(), color, glyph);
        match plot.look {
            Look::Line => scene.strokes.extend(pixels.split(Option::is_none).map(stroke)),
            Look::Dots if pixels.len() > MOST_PINS => scene.dots.extend(pixels.iter().flatten().map(|&at| (at, color))),
            Look::Dots => scene.pins.extend(pixels.iter().flatten().map(|&at| Pin::new(at, glyph, color))),
        }
        scene.strokes.extend(plot.bars.iter().step_by(stride).map(|ends| stroke(&ends.each_ref().map(pixel))));
    }
    Some(scene)
}

/// Unlike the usual inks of charts, and the colours of traces.
fn color(index: usize) -> Color {
    const COLORS: [[u8; 3]; 4] = [[0xa0, 0x00, 0xff], [0x00, 0xb4, 0xb4], [0xc8, 0x96, 0x00], [0xff, 0x00, 0xa0]];
    Color(COLORS[index % COLORS.len()])
}

pub fn decorate(app: &App, scene: &mut Scene) {
    if let Some(Placed(own)) = app.state() {
        scene.strokes.extend_from_slice(&own.strokes);
        scene.dots.extend_from_slice(&own.dots);
        scene.pins.extend_from_slice(&own.pins);
    }
}
