//! Bars and boxes stand in groups, one for each category, and those of one filling are a series.

use super::Plot;
use crate::detect::legend::Entry;
use crate::detect::scale::Categories;
use crate::detect::scene::Filling;
use crate::extent::Interval;
use crate::geometry::Axis;
use crate::sequence::{assigned, least, mean, median, share};

/// Fillings that differ by less are one.
pub const ALIKE: f64 = 0.55;
/// Labels of which this share fits one scale are no mere names.
const SCALE: f64 = 0.7;

/// A bar, a part of a stacked one, or a box.
#[derive(Clone, Copy)]
pub struct Member {
    /// Along the axis of categories.
    pub span: Interval,
    pub filling: Filling,
}

pub struct Sorted<'a> {
    pub categories: Categories,
    /// For each member.
    pub category: Vec<usize>,
    /// Each with its members.
    pub series: Vec<(Option<&'a Entry>, Vec<usize>)>,
    /// Whether each label is that of one group.
    pub is_named: bool,
}

/// The members are in order along the axis, and from the baseline outward.
pub fn sorted<'a>(plot: &Plot<'a>, axis: Axis, members: &[Member]) -> Sorted<'a> {
    let looks = looks(members);
    let labelled = &plot.scales.along(axis).categories;
    let is_scale = plot.scales.along(axis).numbers.as_ref().is_some_and(|numbers| numbers.agreement > SCALE);
    let is_even = plot.scales.along(axis).numbers.as_ref().is_some_and(|numbers| numbers.is_even());
    let (categories, category, is_named) = match by_labels(labelled, members, &looks) {
        // Doses that double make a logarithmic scale, and are names all the same.
        Some(category) if !is_scale || !is_even && are_centred(labelled, members, &category) => {
            (labelled.clone(), category, true)
        }
        // A scale of numbers goes on past the bars, and names them only if they stand on its labels.
        Some(category) if are_centred(labelled, members, &category) => {
            let (first, last) =
                (category.iter().min().map_or(0, |it| *it), category.iter().max().map_or(0, |it| *it + 1));
            (
                Categories { all: labelled.all[first..last].to_vec() },
                category.iter().map(|own| own - first).collect(),
                true,
            )
        }
        Some(_) => by_gaps(&Categories { all: Vec::new() }, members, &looks),
        None => by_gaps(labelled, members, &looks),
    };
    let indices: Vec<usize> = (0..members.len()).collect();
    let groups: Vec<&[usize]> = indices.chunk_by(|&a, &b| category[a] == category[b]).collect();
    let largest = groups.iter().map(|group| group.len()).max().unwrap_or(0);
    let rank = |member: usize| groups.iter().find_map(|group| group.iter().position(|&it| it == member)).unwrap_or(0);
    let is_regular = groups.iter().all(|group| group.len() == largest);
    let keeps_its_look =
        share(0..members.len(), |member| is_regular && looks[member] == looks[groups[0][rank(member)]]);
    let is_colored_by_group = groups.iter().all(|group| group.iter().all(|&member| looks[member] == looks[group[0]]));
    let mut series: Vec<Vec<usize>> = match largest {
        1 if plot.entries.len() < 2 => vec![indices.clone()],
        2.. if is_regular && (keeps_its_look > 0.55 || is_colored_by_group || plot.entries.len() == largest) => {
            (0..largest).map(|at| groups.iter().map(|group| group[at]).collect()).collect()
        }
        _ => by_filling(plot, members, &groups, &looks),
    };
    series.retain(|own| !own.is_empty());
    crate::sequence::sort_by_number(&mut series, |own| {
        mean(own.iter().map(|&member| rank(member) as f64)).unwrap_or(0.0)
    });
    let cost = |at: usize, (index, entry): (usize, &&Entry)| {
        let differences = series[at].iter().map(|&member| members[member].filling.difference(&entry.filling));
        median(differences).unwrap_or(0.0).min(2.0) + 0.12 * f64::from(at != index)
    };
    let costs: Vec<Vec<f64>> =
        (0..series.len()).map(|at| plot.entries.iter().enumerate().map(|it| cost(at, it)).collect()).collect();
    let names = assigned(&costs, if series.len() == plot.entries.len() { 3.0 } else { 1.3 });
    Sorted {
        categories,
        category,
        series: names.into_iter().map(|entry| entry.map(|it| plot.entries[it])).zip(series).collect(),
        is_named,
    }
}

fn are_centred(labelled: &Categories, members: &[Member], category: &[usize]) -> bool {
    let pitch = median(labelled.all.windows(2).map(|pair| pair[1].0 - pair[0].0)).unwrap_or(f64::MAX);
    let off = |own: usize| {
        let spans = members.iter().zip(category).filter(|it| *it.1 == own).map(|it| it.0.span);
        Some((spans.reduce(Interval::union)?.middle() - labelled.all[own].0).abs())
    };
    median((0..labelled.all.len()).filter_map(off)).is_some_and(|off| off < 0.12 * pitch)
}

/// For each member the index of the one whose filling stands for its own.
fn looks(members: &[Member]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..members.len()).collect();
    crate::sequence::sort_by_number(&mut order, |&index| -members[index].filling.weight);
    let (mut models, mut looks) = (Vec::<usize>::new(), vec![0; members.len()]);
    for index in order {
        let difference = |model: &usize| members[*model].filling.difference(&members[index].filling);
        let is_sliver = members[index].filling.weight < 0.5;
        let model = least(models.iter().copied(), difference).filter(|model| is_sliver || difference(model) < ALIKE);
        models.extend(model.is_none().then_some(index));
        looks[index] = model.unwrap_or(index);
    }
    looks
}

/// The category of each member, if the labels are one for each group.
fn by_labels(labelled: &Categories, members: &[Member], looks: &[usize]) -> Option<Vec<usize>> {
    let pitch = median(labelled.all.windows(2).map(|pair| pair[1].0 - pair[0].0)).unwrap_or(f64::MAX);
    let nearest = |shift: f64| {
        members.iter().map(|it| labelled.nearest(it.span.middle() + shift)).collect::<Option<Vec<usize>>>()
    };
    // Slanted labels stand aside of their groups, all by as much.
    let whole = |places: &mut dyn Iterator<Item = f64>| Interval::of(places).map(Interval::middle);
    let aside =
        whole(&mut labelled.all.iter().map(|it| it.0))? - whole(&mut members.iter().map(|it| it.span.middle()))?;
    let fits = |shift: &f64| {
        let Some(category) = nearest(*shift) else { return false };
        let is_near = |(member, &category): (&Member, &usize)| {
            (member.span.middle() + shift - labelled.all[category].0).abs() < 0.55 * pitch
        };
        let is_alike = |at: usize| looks[at] == looks[at - 1] && members[at].span.overlap(members[at - 1].span) < 1.5;
        let doubled = (1..members.len()).filter(|&at| category[at] == category[at - 1] && is_alike(at)).count();
        let gap = |is_within: bool| {
            median(
                (1..members.len())
                    .filter(|&at| (category[at] == category[at - 1]) == is_within)
                    .map(|at| members[at].span.from - members[at - 1].span.to),
            )
        };
        let are_grouped =
            gap(true).zip(gap(false)).is_none_or(|(within, between)| between > 1.5 * within.max(0.0) + 1.5);
        members.iter().zip(&category).all(is_near)
            && (are_grouped || 3 * doubled < members.len() - labelled.all.len().min(members.len() - 1))
    };
    nearest([aside, 0.0].into_iter().filter(|shift| shift.abs() < 0.48 * pitch).find(fits)?)
}

/// A new group begins after a wide gap, or where a filling comes again.
fn by_gaps(labelled: &Categories, members: &[Member], looks: &[usize]) -> (Categories, Vec<usize>, bool) {
    let gap = |at: usize| members[at].span.from - members[at - 1].span.to;
    let narrowest = (1..members.len()).map(gap).filter(|&gap| gap > -2.0).fold(f64::MAX, f64::min).max(0.0);
    let width = median(members.iter().map(|it| it.span.length())).unwrap_or(1.0);
    let has_wide_gaps = (1..members.len()).any(|at| gap(at) > 1.5 * narrowest + 0.3 * width);
    let repeats = looks.iter().enumerate().any(|(at, look)| looks[..at].contains(look));
    let (mut category, mut start) = (vec![0; members.len()], 0);
    for at in 1..members.len() {
        let is_apart = gap(at) > 1.5 * narrowest + 0.3 * width || !has_wide_gaps && !repeats;
        let is_new = gap(at) > -0.5 * width && (is_apart || looks[start..at].contains(&looks[at]));
        start = if is_new { at } else { start };
        category[at] = category[at - 1] + usize::from(is_new);
    }
    let span = |own: usize| {
        members.iter().zip(&category).filter(|it| *it.1 == own).map(|it| it.0.span).reduce(Interval::union)
    };
    let spans: Vec<Interval> = (0..members.len()).map_while(span).collect();
    let middles: Vec<f64> = spans.iter().map(|span| span.middle()).collect();
    // A category may have no bar.
    let pitch = middles.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min).max(1.0);
    let steps = |at: usize| (middles[at] - middles[at - 1]) / pitch;
    let is_even = (1..middles.len()).all(|at| (steps(at) - steps(at).round()).abs() < 0.15 && steps(at) < 20.0);
    let (mut all, mut numbers) = (Vec::new(), Vec::new());
    for (at, span) in spans.iter().enumerate() {
        let skipped = if is_even && at > 0 { steps(at).round() as usize - 1 } else { 0 };
        all.extend((1..=skipped).map(|step| (middles[at - 1] + pitch * step as f64, None)));
        let own = labelled.nearest(middles[at]).map(|it| &labelled.all[it]);
        let own = own.filter(|(position, _)| span.distance(*position) < (0.5 * (pitch - span.length())).max(1.0));
        numbers.push(all.len());
        all.push((
            middles[at],
            if labelled.all.len() == spans.len() {
                labelled.all[at].1.clone()
            } else {
                own.and_then(|it| it.1.clone())
            },
        ));
    }
    (Categories { all }, category.into_iter().map(|own| numbers[own]).collect(), labelled.all.len() == spans.len())
}

/// Where a legend gives the fillings, a group has one member of each at most.
fn by_filling(plot: &Plot, members: &[Member], groups: &[&[usize]], looks: &[usize]) -> Vec<Vec<usize>> {
    let mut models: Vec<Filling> = plot.entries.iter().map(|entry| entry.filling).collect();
    let is_shown = |member: &Member| models.iter().any(|model| model.difference(&member.filling) < 2.0 * ALIKE);
    if models.len() < 2 || share(members, is_shown) < 0.8 {
        models = (0..members.len()).filter(|&at| looks[at] == at).map(|at| members[at].filling).collect();
    }
    let mut series = vec![Vec::new(); models.len()];
    for group in groups {
        let costs =
            |&member: &usize| models.iter().map(|model| model.difference(&members[member].filling)).collect::<Vec<_>>();
        let costs: Vec<Vec<f64>> = group.iter().map(costs).collect();
        for ((&member, model), costs) in group.iter().zip(assigned(&costs, 2.0 * ALIKE)).zip(&costs) {
            series[model.or(least(0..costs.len(), |&model| costs[model])).unwrap_or(0)].push(member);
        }
    }
    series
}
