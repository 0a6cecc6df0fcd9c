//! Which of the arms at a marker or a bar are its error bar.

use super::Plot;
use crate::detect::reading::ErrorEnds;
use crate::detect::scene::{ArmEnd, Column, Marker, Part};
use crate::geometry::{Axis, Pixel};
use crate::sequence::{least, share};

/// From this sureness on an arm counts by itself. In a series that has error bars, a fainter one counts too.
const SURE: f64 = 0.42;
const FAINT: f64 = 0.18;
/// Two arms that differ by less are of one symmetric bar, in pixels.
const EVEN: f64 = 1.8;
/// An error bar is not dashed.
const WIDEST_GAP: usize = 6;

/// The arms before and after a place along one axis, and an end that may be another point's.
#[derive(Clone, Copy, Default)]
struct Arms {
    ends: [Option<ArmEnd>; 2],
    unsure: Option<Pixel>,
}

impl Arms {
    fn at(plot: &Plot, at: Pixel, axis: Axis, hidden: f64, is_taken: &dyn Fn(Pixel) -> bool) -> Self {
        let all = [-1.0, 1.0].map(|way| {
            let mut ends = plot.scene.arm_ends(at, axis, way, hidden, WIDEST_GAP);
            let surest = ends.iter().map(|end| end.sureness).fold(0.0, f64::max);
            ends.retain(|end| end.sureness > FAINT.max(0.6 * surest));
            ends
        });
        let pairs = all[0].iter().flat_map(|one| all[1].iter().map(move |other| [*one, *other]));
        let even = least(pairs.filter(|[a, b]| (a.length - b.length).abs() < EVEN), |[a, b]| {
            a.length + 8.0 * (a.length - b.length).abs()
        });
        if let Some(ends) = even {
            return Self { ends: ends.map(Some), unsure: None };
        }
        // An arm that leads to another marker is that one's.
        let own = |ends: &[ArmEnd]| {
            ends.first().copied().filter(|end| {
                !(2..end.length as usize).any(|step| is_taken(at.lerp(end.at, step as f64 / end.length)))
                    || ends.len() == 1 && all.iter().all(|it| !it.is_empty())
            })
        };
        let has_several = |ends: &&Vec<ArmEnd>| ends.iter().any(|end| end.at.distance(ends[0].at) > 0.01);
        let unsure = all.iter().find(has_several).map(|ends| ends[0].at);
        Self { ends: [own(&all[0]), own(&all[1])], unsure }
    }

    fn is_sure(&self) -> bool {
        self.ends.iter().flatten().any(|end| end.sureness > SURE)
    }

    fn put_into(self, errors: &mut ErrorEnds, axis: Axis, plot: &Plot) {
        let [before, after] = self.ends.map(|end| end.map(|end| plot.at(end.at)));
        match axis {
            Axis::X => (errors.left, errors.right) = (before, after),
            Axis::Y => (errors.up, errors.down) = (before, after),
        }
    }
}

/// For the markers of one series, each with an end that may be another's. `others` are all the markers of the plot.
pub fn of_markers(plot: &Plot, markers: &[Marker], others: &[Marker]) -> Vec<(ErrorEnds, Option<Pixel>)> {
    /// A cloud of more has none.
    const MOST: usize = 400;
    let mut found = vec![(ErrorEnds::default(), None); markers.len()];
    // The whiskers of bars and boxes are not those of the dots over them.
    let is_over = |it: &Marker| plot.beneath.iter().any(|rect| rect.x.contains(it.at.x) || rect.y.contains(it.at.y));
    if markers.len() > MOST || share(markers, is_over) > 0.5 {
        return found;
    }
    for axis in Axis::BOTH {
        let arms = |marker: &Marker| {
            let is_taken = |at: Pixel| {
                others.iter().any(|it| it.at.distance(at) < 2.0 && it.at.distance(marker.at) > marker.look.size)
            };
            Arms::at(plot, marker.at, axis, 0.45 * marker.look.size, &is_taken)
        };
        let all: Vec<Arms> = markers.iter().map(arms).collect();
        let sure = share(&all, Arms::is_sure);
        for ((errors, unsure), arms) in
            found.iter_mut().zip(all).filter(|(_, arms)| sure > 0.5 || sure > 0.2 && arms.is_sure())
        {
            arms.put_into(errors, axis, plot);
            *unsure = unsure.or(arms.unsure);
        }
    }
    found
}

/// For bars along an axis, each with its column, its end and the way that it points.
pub fn of_bars(plot: &Plot, axis: Axis, ends: &[Option<(Column, f64, f64)>]) -> Vec<ErrorEnds> {
    let arms = |(column, end, outward): &(Column, f64, f64)| {
        let (middle, outer) = (column.span.middle(), usize::from(*outward > 0.0));
        let mut ends = [-1.0, 1.0].map(|way| {
            let peak = column.peaks(Part::Error).iter().find(|it| (it.at - end) * way > 0.5 && it.odds > FAINT)?;
            let tip = plot.scene.tip(axis, middle, peak.at, way);
            Some(ArmEnd { at: axis.place(tip, middle), length: (tip - end) * way, sureness: peak.odds })
        });
        // An arm within the bar is seen only in part against its filling, and counts only beside the outer one.
        let least_sure = if ends[outer].is_some() { SURE } else { 1.5 * SURE };
        ends[1 - outer] = ends[1 - outer].filter(|end| end.sureness > least_sure);
        Arms { ends, unsure: None }
    };
    let all: Vec<Arms> = ends.iter().map(|end| end.as_ref().map(arms).unwrap_or_default()).collect();
    let sure = share(all.iter().zip(ends).filter(|(_, end)| end.is_some()), |(arms, _)| arms.is_sure());
    let errors = |arms: Arms| {
        let mut errors = ErrorEnds::default();
        if sure > 0.5 || arms.is_sure() && sure > 0.15 {
            arms.put_into(&mut errors, axis, plot);
        }
        errors
    };
    all.into_iter().map(errors).collect()
}
