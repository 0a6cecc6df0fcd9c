//! The samples of a legend, which look like data but stand beside words.

use kurbo::Rect;

use super::markers::have_one_form;
use super::plot::Plot;
use super::text::Label;
use crate::picture::drawing::gap;
use crate::picture::pieces::{Piece, pixel};

/// With more labels than this in a plot, they name its points.
const MOST_LABELS: usize = 150;
/// Pieces that are set in line are this close to it.
const IN_LINE: f64 = 0.35;

#[derive(Clone)]
pub struct Sample<'a> {
    label: &'a Label,
    pieces: Vec<&'a Piece>,
    pub bounds: Rect,
    /// Of the writing.
    height: f64,
}

pub fn take(plot: &mut Plot) {
    let reach = plot.area.inflate(0.3 * plot.area.width(), 0.3 * plot.area.height());
    let mut labels: Vec<&Label> = plot.labels.iter().filter(|label| reach.overlaps(label.bounds)).collect();
    // Legends are drawn last.
    labels.drain(..labels.len().saturating_sub(MOST_LABELS));
    let is_box = |piece: &&Piece| {
        let is_boxy = piece.is_rectangle() || piece.is_closed() && is_rounded_box(piece);
        is_boxy
            && piece.bounds.area() < 0.6 * plot.area.area()
            && labels.iter().any(|it| piece.bounds.contains_rect(it.bounds))
    };
    let boxes: Vec<&Piece> = plot.pieces.iter().copied().filter(is_box).take(MOST_LABELS).collect();
    plot.remove(boxes.iter().copied());
    let samples: Vec<Sample> = labels.iter().filter_map(|label| Sample::beside(label, plot)).collect();
    let (mut taken, mut doubtful) = (Vec::new(), None);
    for sample in &samples {
        let is_boxed = boxes.iter().any(|it| it.bounds.contains_rect(sample.bounds.union(sample.label.bounds)));
        let is_listed = samples.iter().any(|other| sample.is_in_line_with(other));
        let is_bare_line = sample.pieces.iter().all(|piece| piece.direction() == Some(0));
        let is_apart = || sample.ends_its_series(plot) && sample.has_twin(plot, &samples);
        let is_paired = sample.is_painted_with_label(plot);
        let signs = [is_boxed, is_listed, is_paired, is_apart()].into_iter().filter(|&sign| sign).count();
        if is_bare_line || signs >= 2 {
            taken.push(sample);
        } else if is_apart() && plot.holds(pixel(sample.bounds.center())) {
            doubtful.get_or_insert(pixel(sample.bounds.center()));
        }
    }
    plot.remove(taken.iter().flat_map(|sample| sample.pieces.iter().copied()));
    plot.warnings.extend(doubtful.map(|at| format!("the marker at {at} stands beside a word, and may be a legend's")));
    plot.samples = taken.into_iter().cloned().collect();
}

/// The words beside the one sample that looks like a series, of which this is a line, a marker or a bar.
pub fn name(plot: &Plot, example: &Piece, is_line: bool) -> Option<String> {
    let pen =
        |piece: &Piece| piece.stroke.map(|it| [it.width, it.dashes[0], it.dashes[1]].map(|it| (5.0 * it).round()));
    let shows = |sample: &Sample, minds_pen: bool| match is_line {
        true => sample.pieces.iter().any(|it| {
            it.direction() == Some(0) && it.paints() == example.paints() && (!minds_pen || pen(it) == pen(example))
        }),
        false => sample.pieces.iter().any(|it| {
            it.paints() == example.paints()
                && (have_one_form(it, example) || it.is_rectangle() && example.is_rectangle())
        }),
    };
    let only = |minds_pen: bool| {
        let mut fitting = plot.samples.iter().filter(|sample| shows(sample, minds_pen));
        fitting.next().filter(|_| fitting.next().is_none())
    };
    only(true).or_else(|| only(false))?.label.text.clone()
}

fn is_rounded_box(piece: &Piece) -> bool {
    let twice_area: f64 = piece.points.windows(2).map(|pair| pair[0].cross(pair[1])).sum();
    piece.points.len() < 60 && twice_area.abs() > 1.9 * piece.bounds.area()
}

impl<'a> Sample<'a> {
    fn beside(label: &'a Label, plot: &Plot<'a>) -> Option<Self> {
        let (word, pieces) = (label.bounds, &plot.pieces);
        let height = word.height().max(0.012 * plot.area.size().max_side());
        let is_small = |piece: &Piece| piece.bounds.height() < 3.0 * height && piece.bounds.width() < 9.0 * height;
        let is_line = |piece: &Piece| piece.direction() == Some(0) && piece.size() > 1.5 * height;
        let is_beside = |piece: &Piece| {
            let is_clear = piece.bounds.x1 < word.x0 + 1.0 || piece.bounds.x0 > word.x1 - 1.0;
            // A tick and its label are on the two sides of the frame.
            let is_inner = |x: f64| (plot.area.x0 + 1.0..plot.area.x1 - 1.0).contains(&x);
            (piece.center().y - word.center().y).abs() < 0.6 * height
                && is_small(piece)
                && is_clear
                && gap(piece.bounds, word) < if is_line(piece) { 3.0 } else { 5.5 } * height
                && is_inner(piece.center().x) == is_inner(word.center().x)
                && (is_line(piece) || piece.is_closed() || piece.points.len() == 2)
        };
        let mut near: Vec<usize> = (0..pieces.len()).filter(|&index| is_beside(pieces[index])).collect();
        // In a row of entries, the next one's sample follows the word.
        let is_left = |index: &usize| pieces[*index].center().x < word.x0;
        let nearest =
            near.iter().min_by(|a, b| gap(pieces[**a].bounds, word).total_cmp(&gap(pieces[**b].bounds, word)));
        if nearest.is_some_and(is_left) && near.iter().any(|it| is_left(it) && pieces[*it].shape + 1 == label.order[0])
        {
            near.retain(is_left);
        }
        let seed = pieces[*near.iter().max_by_key(|&&index| (is_line(pieces[index]), index))?];
        let is_part = |index: &usize| {
            let (piece, offset) = (pieces[*index], pieces[*index].center() - seed.center());
            let is_within = offset.y.abs() < 1.2 * height && offset.x.abs() < seed.bounds.width() / 2.0 + 1.5 * height;
            // A sample may be a few markers at different heights.
            let is_copy = piece.index.abs_diff(seed.index) <= 2
                && piece.is_closed()
                && piece.paints() == seed.paints()
                && have_one_form(piece, seed)
                && offset.y.abs() < 0.3 * height
                && offset.x.abs() < 3.0 * height;
            is_copy && seed.shape + 1 == label.order[0]
                || is_small(piece) && is_within && offset.x.abs().min(offset.y.abs()) < IN_LINE
        };
        let is_centred =
            |index: &usize| is_part(index) && (pieces[*index].center().x - seed.center().x).abs() < IN_LINE;
        let mut parts: Vec<usize> = Vec::new();
        for index in near.into_iter().filter(is_centred).take(20) {
            parts.extend((index..pieces.len()).take_while(is_part).take(20));
            parts.extend((0..index).rev().take_while(is_part).take(20));
        }
        parts.sort_unstable();
        parts.dedup();
        let pieces: Vec<&Piece> = parts.into_iter().map(|index| pieces[index]).collect();
        let bounds = pieces.iter().fold(seed.bounds, |all, piece| all.union(piece.bounds));
        (is_line(seed) || bounds.size().min_side() > 1.0).then_some(Self { label, pieces, bounds, height })
    }

    fn last(&self) -> &'a Piece {
        self.pieces[self.pieces.len() - 1]
    }

    fn is_in_line_with(&self, other: &Self) -> bool {
        let (apart, words) = (self.bounds.center() - other.bounds.center(), [self, other].map(|it| it.label.bounds));
        let is_flush = (words[0].x0 - words[1].x0).abs().min((words[0].x1 - words[1].x1).abs()) < 0.6 * self.height;
        apart.x.abs() < IN_LINE && (0.8..5.0).contains(&(apart.y.abs() / self.height)) && is_flush
    }

    fn is_like(&self, piece: &Piece) -> bool {
        piece.paints() == self.last().paints() && piece.points.len() == self.last().points.len()
    }

    /// Whether the plot holds its like with no word beside it.
    fn has_twin(&self, plot: &Plot, all: &[Self]) -> bool {
        let is_free = |piece: &Piece| all.iter().all(|sample| !sample.bounds.contains_rect(piece.bounds));
        self.last().is_rectangle() || plot.pieces.iter().any(|piece| self.is_like(piece) && is_free(piece))
    }

    /// A point of a series is mostly followed by the next one.
    fn ends_its_series(&self, plot: &Plot) -> bool {
        let next = plot.drawing.pieces().get(self.last().index + 1);
        next.is_none_or(|next| {
            !self.is_like(next) || (self.last().shape + 1..=next.shape).contains(&self.label.order[0])
        })
    }

    /// The word comes right after the sample, or right before the series that the sample ends.
    fn is_painted_with_label(&self, plot: &Plot) -> bool {
        let ([start, end], last) = (self.label.order, self.last());
        let mut between = plot.pieces.iter().filter(|piece| (end..last.shape).contains(&piece.shape));
        let is_own = |piece: &&Piece| plot.color(piece) == plot.color(last);
        start == last.shape + 1 || end <= last.shape && between.all(is_own)
    }
}
