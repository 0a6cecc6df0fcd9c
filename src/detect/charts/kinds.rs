//! Which markers are of one kind: those like a sample of the legend, or else those like each other.

use super::Plot;
use crate::detect::scene::{Marker, MarkerLook};
use crate::sequence::{Order, assigned, least, median, quantile};

/// Kinds whose usual looks differ by less are one.
const SAME: f64 = 0.55;
/// A marker that differs by more from every sample is of no entry.
const UNLIKE: f64 = 1.25;
const MOST_KINDS: usize = 80;

#[derive(Clone)]
pub struct MarkerKind {
    pub look: MarkerLook,
    pub markers: Vec<Marker>,
    /// The index of its entry among the plot's.
    pub entry: Option<usize>,
}

impl MarkerKind {
    fn of(markers: Vec<Marker>) -> Self {
        Self { look: MarkerLook::usual(markers.iter().map(|it| it.look)), markers, entry: None }
    }

    fn absorb(&mut self, other: Self) {
        let entry = self.entry.or(other.entry);
        *self = Self { entry, ..Self::of([&self.markers[..], &other.markers].concat()) };
    }

    /// Whether its markers are bubbles, whose sizes mean something.
    pub fn has_sizes(&self) -> bool {
        let size = |share: f64| quantile(self.markers.iter().map(|it| it.look.size), share).unwrap_or(1.0);
        self.markers.len() > 3 && size(0.9) > 1.7 * size(0.1) && size(0.75) > 1.2 * size(0.25) && size(0.9) > 12.0
    }
}

/// Sizes are left out, since bubbles differ in them, and so are colours where a colour bar gives them a meaning.
pub fn difference(plot: &Plot, one: &MarkerLook, other: &MarkerLook) -> f64 {
    let color = if plot.scales.colors.is_some() { one.color } else { other.color };
    one.difference(&MarkerLook { size: one.size, color, ..*other })
}

pub fn kinds(plot: &Plot, markers: Vec<Marker>) -> Vec<MarkerKind> {
    let (mut drawn, seen): (Vec<Marker>, Vec<Marker>) = markers.into_iter().partition(|it| it.look.original.is_some());
    drawn.order_by_key(|it| it.look.original);
    let mut kinds: Vec<MarkerKind> =
        drawn.chunk_by(|a, b| a.look.original == b.look.original).map(|it| MarkerKind::of(it.to_vec())).collect();
    let samples: Vec<(usize, MarkerLook)> =
        plot.entries.iter().enumerate().filter_map(|(index, it)| Some((index, it.marker?))).collect();
    if kinds.is_empty() && samples.len() > 1 {
        let (named, others) = by_samples(plot, seen, &samples);
        kinds = [named, by_looks(plot, others)].concat();
        absorb_few(plot, &mut kinds);
        return kinds;
    }
    let mut found = by_looks(plot, seen);
    absorb_few(plot, &mut found);
    kinds.extend(found.into_iter().flat_map(by_size));
    let cost = |kind: &MarkerKind, sample: &MarkerLook| {
        kind.look.difference(sample)
            - 0.5 * f64::from(sample.original.is_some() && sample.original == kind.look.original)
    };
    let costs: Vec<Vec<f64>> = kinds
        .iter()
        .map(|kind| {
            samples.iter().map(|(_, look)| cost(kind, look) - 0.001 * kind.markers.len().min(99) as f64).collect()
        })
        .collect();
    let most = if kinds.len() == samples.len() { 2.0 * UNLIKE } else { UNLIKE };
    kinds.iter_mut().zip(assigned(&costs, most)).for_each(|(kind, sample)| kind.entry = sample.map(|it| samples[it].0));
    kinds
}

/// With the markers that are like no sample. A sample is small and may be misjudged, so its markers then speak for it.
fn by_samples(plot: &Plot, markers: Vec<Marker>, samples: &[(usize, MarkerLook)]) -> (Vec<MarkerKind>, Vec<Marker>) {
    let mut looks: Vec<MarkerLook> = samples.iter().map(|it| it.1).collect();
    let mut sorted = Vec::new();
    for _ in 0..3 {
        sorted = vec![Vec::new(); looks.len() + 1];
        for marker in &markers {
            let off = |index: &usize| {
                difference(plot, &marker.look, &looks[*index]).midpoint(marker.look.difference(&looks[*index]))
            };
            sorted[least(0..looks.len(), off).filter(|index| off(index) < UNLIKE).unwrap_or(looks.len())].push(*marker);
        }
        for ((look, (_, sample)), own) in looks.iter_mut().zip(samples).zip(&sorted) {
            *look =
                MarkerLook::usual(own.iter().map(|it| it.look).chain(std::iter::repeat_n(*sample, 1 + own.len() / 3)));
        }
    }
    let others = sorted.pop().unwrap_or_default();
    let named = sorted.into_iter().zip(samples).filter(|(own, _)| !own.is_empty());
    (named.map(|(own, (entry, _))| MarkerKind { entry: Some(*entry), ..MarkerKind::of(own) }).collect(), others)
}

fn by_looks(plot: &Plot, markers: Vec<Marker>) -> Vec<MarkerKind> {
    let mut kinds: Vec<MarkerKind> = Vec::new();
    for marker in &markers {
        let (off, is_full) =
            (|kind: &MarkerKind| difference(plot, &marker.look, &kind.look), kinds.len() == MOST_KINDS);
        match least(kinds.iter_mut(), |kind| off(kind)).filter(|kind| is_full || off(kind) < 0.6 * SAME) {
            Some(kind) => kind.markers.push(*marker),
            None => kinds.push(MarkerKind::of(vec![*marker])),
        }
    }
    kinds = kinds.into_iter().map(|kind| MarkerKind::of(kind.markers)).collect();
    loop {
        let pairs = (0..kinds.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
        let off = |&(one, other): &(usize, usize)| difference(plot, &kinds[one].look, &kinds[other].look);
        let Some((one, other)) = least(pairs, off).filter(|pair| off(pair) < SAME) else { break };
        let merged = kinds.remove(one);
        kinds[other].absorb(merged);
    }
    let mut sorted = vec![Vec::new(); kinds.len()];
    for marker in markers {
        least(0..kinds.len(), |&index| difference(plot, &marker.look, &kinds[index].look))
            .inspect(|&index| sorted[index].push(marker));
    }
    sorted.into_iter().filter(|own| !own.is_empty()).map(MarkerKind::of).collect()
}

/// A few markers that look a little unlike many others are those, misjudged under other ink.
fn absorb_few(plot: &Plot, kinds: &mut Vec<MarkerKind>) {
    loop {
        let pairs = (0..kinds.len()).flat_map(|few| (0..kinds.len()).map(move |many| (few, many)));
        let excess = |&(few, many): &(usize, usize)| {
            let (few, many) = (&kinds[few], &kinds[many]);
            let is_crowded = |it: &Marker| {
                kinds
                    .iter()
                    .flat_map(|kind| &kind.markers)
                    .take(3000)
                    .filter(|other| other.at.distance(it.at) < 0.9 * it.look.size)
                    .count()
                    > 1
            };
            let ratio = few.markers.len() as f64 / many.markers.len() as f64;
            let is_few =
                few.entry.is_none() && ratio < 1.0 && (few.markers.len() < 3 || ratio < 0.3 || many.entry.is_some());
            let unsure =
                || crate::sequence::share(few.markers.iter().take(20), |it| is_crowded(it) || it.sureness < 0.55);
            if is_few {
                difference(plot, &few.look, &many.look) - (1.25 - 0.6 * ratio + 0.7 * unsure())
            } else {
                f64::MAX
            }
        };
        let Some((few, many)) = least(pairs, excess).filter(|pair| excess(pair) < 0.0) else { return };
        let absorbed = kinds[few].clone();
        kinds[many].absorb(absorbed);
        kinds.remove(few);
    }
}

/// Two series may differ in nothing but the size of their markers.
fn by_size(kind: MarkerKind) -> Vec<MarkerKind> {
    let size = |markers: &[Marker], share: f64| quantile(markers.iter().map(|it| it.look.size), share).unwrap_or(1.0);
    let middle = (size(&kind.markers, 0.05) * size(&kind.markers, 0.95)).sqrt();
    let (small, large): (Vec<Marker>, Vec<Marker>) = kind.markers.iter().partition(|it| it.look.size < middle);
    let is_tight = |part: &[Marker]| {
        part.len() >= 3
            && size(part, 0.9) < 1.2 * size(part, 0.1)
            && median(part.iter().map(|it| it.sureness)) > Some(0.55)
    };
    if is_tight(&small) && is_tight(&large) && size(&large, 0.1) > 1.4 * size(&small, 0.9) {
        vec![MarkerKind::of(large), MarkerKind::of(small)]
    } else {
        vec![kind]
    }
}
