//! What the tracer sees and weighs, for a person who wants to know why a trace went as it did.

use image::{Rgb, RgbImage};
use rayon::prelude::*;

use super::graph::Stance;
use super::polyline::heading;
use super::search::Anchor;
use super::{Controls, Marks, Trace, TraceError, follow, study};
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};
use crate::raster::rgb;

pub struct Replay {
    pub trace: Trace,
    pub steps: Vec<ReplayStep>,
}

pub struct ReplayStep {
    /// How many points of the path lie behind.
    pub reached: usize,
    pub at: Pixel,
    /// The direction is judged from here to `at`.
    pub tail: Pixel,
    /// Half the side of the box in which the next point is sought.
    pub reach: f64,
    /// Where the trace could go next, from 0 for hopeless to 1 for the best.
    pub candidates: Vec<(Pixel, f32)>,
}

/// Black where a pixel counts as the line's ink, and white elsewhere.
pub fn taking_part(
    picture: &Picture,
    marks: &Marks,
    controls: Controls,
    progress: &Progress,
) -> Result<Picture, TraceError> {
    let ink = study(picture, marks, controls)?.0.field.ink;
    let size = picture.size();
    let mut view = RgbImage::from_pixel(size.width, size.height, Rgb([255; 3]));
    view.par_chunks_mut(3 * size.width as usize).enumerate().try_for_each(|(row, line)| -> Result<(), Stopped> {
        for (column, pixel) in line.chunks_mut(3).enumerate() {
            let at = Pixel::center_of(column as i32, row as i32);
            if ink.share_of(picture, rgb(picture.color_at(at)), at).own > 0.35 && marks.shows(at) {
                pixel.fill(0);
            }
        }
        progress.reach(0.5 * row as f32 / size.height as f32)
    })?;
    Ok(Picture::new(view).unwrap_or_else(|| picture.clone()))
}

/// The trace, with the moves that were open at each step along it and how the search rates them.
pub fn replay(picture: &Picture, marks: &Marks, controls: Controls, progress: &Progress) -> Result<Replay, TraceError> {
    let (trace, mut graph) = follow(picture, marks, controls, progress)?;
    let (cell, mut moves) = (graph.field.cell, Vec::new());
    let (stride, memory) = ((graph.stride() * cell) as usize, ((graph.memory() + graph.stride()) * cell) as usize);
    let mut steps = Vec::new();
    for index in (0..trace.path.len()).step_by(stride.max(1)).chain(trace.path.len().checked_sub(1)) {
        let (at, tail) = (trace.path[index], trace.path[index.saturating_sub(memory)]);
        let heading = if index == 0 { heading(&trace.path, 0, stride) } else { (at - tail).unit() };
        moves.clear();
        if let Some((node, _)) = Anchor::at(at).footholds(&mut graph).into_iter().min_by(|a, b| a.1.total_cmp(&b.1)) {
            graph.moves(Stance { node, heading, run: 0.0 }, true, &mut moves);
        }
        let best = moves.iter().map(|step| step.cost).fold(f32::MAX, f32::min);
        let candidates =
            moves.iter().map(|step| (graph.field.place(step.to.node), ((best - step.cost) / 3.0).exp())).collect();
        steps.push(ReplayStep { reached: index + 1, at, tail, reach: graph.reach() * cell, candidates });
    }
    Ok(Replay { trace, steps })
}
