//! From the scales of a panel to the references of a calibration.

use super::charts::{Plot, word_doubt};
use super::layout::Side;
use super::reading::Axes;
use super::scale::{Categories, Numbers, typed_dates};
use crate::axes::{AxisReference, Calibration, Mode};
use crate::doubt::{Doubt, Kind, Subject};
use crate::geometry::Axis;
use crate::number;

/// What one axis turns out to be.
#[derive(Clone, Copy)]
pub enum Graduation<'a> {
    Numbers(&'a Numbers),
    Categories(&'a Categories),
    Unread,
}

impl<'a> Graduation<'a> {
    /// `groups` are the categories that bars or boxes stand in, with their axis.
    pub fn of(plot: &Plot<'a>, axis: Axis, groups: Option<&'a (Axis, Categories)>) -> Self {
        let scale = plot.scales.along(axis);
        let (categories, values) = (&scale.categories, scale.categories.values());
        let are_names = 2 * values.len() < categories.all.len()
            || values.len() > 2 && values.is_sorted() && scale.numbers.is_none();
        // Only one axis of a chart of points has categories.
        let may_have_names = axis == Axis::X
            || plot.panel.color_bar.is_some()
            || plot.scales.along(Axis::X).numbers.is_some() && 2 * values.len() < categories.all.len();
        match (groups, &scale.numbers) {
            (Some((along, groups)), numbers) if *along == axis => match numbers {
                Some(numbers)
                    if numbers.agreement > 0.85
                        && categories.all.len() > 2
                        && !numbers.are_dates
                        && numbers.is_even() =>
                {
                    Self::Numbers(numbers)
                }
                Some(numbers)
                    if numbers.agreement > 0.7
                        && groups.all.iter().filter(|it| it.1.is_some()).count() < groups.all.len().div_ceil(2) =>
                {
                    Self::Numbers(numbers)
                }
                _ => Self::Categories(groups),
            },
            (_, Some(numbers)) => Self::Numbers(numbers),
            (None, None) if are_names && may_have_names && categories.all.len() > 1 => Self::Categories(categories),
            (_, None) => Self::Unread,
        }
    }
}

/// The axes of a plot without their calibration.
pub fn described(plot: &Plot, name: String, sides: [&Side; 2], index: usize, doubts: &mut Vec<Doubt>) -> Axes {
    let sheet = &plot.scene.sheet;
    let [x_title, y_title] = sides.map(|side| {
        doubts.extend(
            side.title.as_ref().and_then(|title| word_doubt(title, Subject::Axis(index, side.axis), plot.scene)),
        );
        side.title.as_ref().map(|title| title.text.clone()).unwrap_or_default()
    });
    let legend = plot
        .entries
        .iter()
        .map(|entry| entry.sample.union(entry.name.bounds))
        .filter(|it| it.shared_area(plot.panel.room) > 0.0);
    let legends = legend.map(|it| sheet.region(it.grown(2.0))).collect();
    let calibration =
        Calibration { name: format!("axes {}", index + 1), mode: Mode::FourPoints, ..Calibration::default() };
    Axes {
        panel: name,
        plot: Some(sheet.region(plot.panel.plot)),
        legends,
        calibration,
        x_title,
        y_title,
        ..Axes::default()
    }
}

/// Gives the axes the references of one of their sides.
pub fn graduate(
    axes: &mut Axes,
    index: usize,
    plot: &Plot,
    side: &Side,
    graduation: Graduation,
    doubts: &mut Vec<Doubt>,
) {
    let (axis, subject, calibration) = (side.axis, Subject::Axis(index, side.axis), &mut axes.calibration);
    let reference = |position: f64, value: String| AxisReference { at: Some(plot.at(side.place(position))), value };
    let references = match graduation {
        Graduation::Numbers(numbers) => {
            doubts.extend(numbers.doubts.iter().map(|(kind, at)| Doubt {
                kind: kind.clone(),
                subject,
                at: at.map(|at| plot.at(at)),
            }));
            let values: Vec<f64> = numbers.knots().iter().map(|(_, value)| *value).collect();
            let mut typed: Vec<String> = values.iter().copied().map(number::text).collect();
            if numbers.are_dates {
                let translator;
                (translator, typed) = typed_dates(&values);
                *(if axis == Axis::X { &mut calibration.x_translator } else { &mut calibration.y_translator }) =
                    translator.into();
            }
            if numbers.is_log() {
                calibration.set_logarithmic(axis, true);
            }
            let edges = numbers.gaps.iter().map(|gap| gap.ends().map(|edge| plot.at(side.place(edge))));
            *calibration.gaps_mut(axis) = edges.collect();
            numbers.knots().iter().zip(typed).map(|((position, _), value)| reference(*position, value)).collect()
        }
        Graduation::Categories(categories) => {
            let (all, names) = (&categories.all, categories.all.iter().filter_map(|(_, name)| name.as_ref()));
            doubts.extend(
                crate::sequence::least(names.clone(), |name| name.sureness)
                    .and_then(|name| word_doubt(name, subject, plot.scene)),
            );
            doubts.extend(
                (names.count() == 0).then(|| Kind::NumberedCategories { axis, count: all.len() }.about(subject)),
            );
            let names =
                all.iter().map(|(_, name)| name.as_ref().map(|name| name.text.clone()).unwrap_or_default()).collect();
            *(if axis == Axis::X { &mut axes.x_categories } else { &mut axes.y_categories }) = names;
            let last = if all.len() > 1 { all[all.len() - 1].0 } else { all[0].0 + side.span.length().max(50.0) };
            vec![reference(all[0].0, "1".into()), reference(last, all.len().max(2).to_string())]
        }
        Graduation::Unread => {
            let ticks = if side.ticks.len() > 1 {
                [side.ticks[0], side.ticks[side.ticks.len() - 1]]
            } else {
                plot.panel.plot[axis].ends()
            };
            let [first, last] = if axis == Axis::X { ticks } else { [ticks[1], ticks[0]] };
            doubts.push(
                Kind::UnreadAxis { axis, first: plot.at(side.place(first)), last: plot.at(side.place(last)) }
                    .about(subject),
            );
            [first, last].map(|position| reference(position, String::new())).into()
        }
    };
    calibration.set_references(axis, references);
}
