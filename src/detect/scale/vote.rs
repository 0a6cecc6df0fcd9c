//! Linear and logarithmic scales, and the vote among labels that picks one.

use super::numeral::Numeral;

/// Another reading of an axis is in doubt unless it is this much less likely, as a logarithm.
const CLEAR_LEAD: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub is_log: bool,
    /// Of all the values of a logarithmic scale.
    sign: f64,
    /// A position, its value or that value's logarithm, and the pixels for each unit of that.
    position: f64,
    level: f64,
    pub slope: f64,
}

impl Fit {
    /// By least squares, through positions and their values.
    pub fn through(points: &[(f64, f64)], is_log: bool) -> Option<Self> {
        let sign = points.first()?.1.signum();
        let level_of = |value: f64| if is_log { (sign * value).log10() } else { value };
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(position, value)| term(position, level_of(value))).sum::<f64>() / points.len() as f64
        };
        let (position, level) = (mean(&|position, _| position), mean(&|_, level| level));
        let slope = mean(&|p, l| (p - position) * (l - level)) / mean(&|_, l| (l - level).powi(2));
        slope.is_normal().then_some(Self { is_log, sign, position, level, slope })
    }

    pub fn position_of(self, value: f64) -> f64 {
        self.position + self.slope * (if self.is_log { (self.sign * value).log10() } else { value } - self.level)
    }

    pub fn value_at(self, position: f64) -> f64 {
        let level = self.level + (position - self.position) / self.slope;
        if self.is_log { self.sign * 10_f64.powf(level) } else { level }
    }

    /// How far a value is from where it should be. Infinite for one that the scale does not have.
    pub fn miss(self, (position, value): (f64, f64)) -> f64 {
        (self.position_of(value) - position).abs().min(f64::INFINITY)
    }
}

/// A label's position along its axis, and what it may say.
pub type Ballot<'a> = (f64, &'a [Numeral]);

#[derive(Clone, Debug)]
pub struct Vote {
    pub scale: Fit,
    /// The labels that agree, by index, each with the reading that does.
    pub voters: Vec<(usize, Numeral)>,
    /// Whether the same labels nearly as well say something else.
    pub is_contested: bool,
}

impl Vote {
    fn count(scale: Fit, ballots: &[Ballot], tolerance: f64) -> Self {
        let agreeing = |(index, (position, numerals)): (usize, &Ballot)| {
            Some((index, *numerals.iter().find(|numeral| scale.miss((*position, numeral.value)) <= tolerance)?))
        };
        Self { scale, voters: ballots.iter().enumerate().filter_map(agreeing).collect(), is_contested: false }
    }

    pub fn cost(&self) -> f64 {
        self.voters.iter().map(|(_, numeral)| numeral.cost).sum()
    }

    /// Sure readings count most, and labels that are passed over count against.
    pub fn score(&self) -> f64 {
        let spanned = self.voters.first().zip(self.voters.last()).map_or(0, |(first, last)| last.0 - first.0 + 1);
        1.2 * self.voters.len() as f64 - 0.2 * spanned as f64 - self.cost() / 8.0
    }
}

/// The scale that most labels agree on, to within `tolerance` pixels. They are in order of position.
pub fn vote(ballots: &[Ballot], tolerance: f64) -> Option<Vote> {
    let mut votes: Vec<Vote> = Vec::new();
    let mut hold = |pair: [(f64, f64); 2], is_log: bool| {
        let is_known = |vote: &Vote| {
            vote.scale.is_log == is_log && pair.iter().all(|&point| vote.scale.miss(point) < tolerance / 2.0)
        };
        if votes.iter().rev().take(20).any(is_known) {
            return None;
        }
        let rough = Vote::count(Fit::through(&pair, is_log)?, ballots, 1.5 * tolerance);
        let points: Vec<_> = rough.voters.iter().map(|(index, numeral)| (ballots[*index].0, numeral.value)).collect();
        let vote = Vote::count(Fit::through(&points, is_log)?, ballots, tolerance);
        (vote.voters.len() >= 2).then(|| votes.push(vote))
    };
    for stride in [8, 5, 3, 2, 1] {
        for (a, b) in ballots.iter().zip(ballots.iter().skip(stride)).filter(|(a, b)| b.0 - a.0 > 2.0 * tolerance) {
            for (first, second) in
                a.1.iter().take(3).flat_map(|first| b.1.iter().take(3).map(move |second| (first, second)))
            {
                for is_log in [false, true] {
                    hold([(a.0, first.value), (b.0, second.value)], is_log);
                }
            }
        }
    }
    let best = votes.iter().max_by(|a, b| a.score().total_cmp(&b.score()))?;
    let contests = |other: &Vote| {
        let differs = |(index, numeral): &&(usize, Numeral)| {
            other.voters.iter().any(|rival| {
                rival.0 == *index && best.scale.miss((best.scale.position_of(numeral.value), rival.1.value)) > tolerance
            })
        };
        other.voters.len() >= best.voters.len()
            && other.cost() < best.cost() + CLEAR_LEAD
            && best.voters.iter().any(|voter| differs(&voter))
    };
    Some(Vote { is_contested: votes.iter().any(contests), ..best.clone() })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Labels 50 pixels apart, each with its readings and their costs.
    fn vote_on(labels: &[&[(f64, f64)]]) -> (Vec<f64>, Vote) {
        let numerals = |label: &&[(f64, f64)]| {
            label.iter().map(|&(value, cost)| Numeral { value, cost, is_power: false }).collect()
        };
        let numerals: Vec<Vec<Numeral>> = labels.iter().map(numerals).collect();
        let ballots: Vec<Ballot> =
            numerals.iter().zip(0..).map(|(numerals, i)| (50.0 * f64::from(i), &numerals[..])).collect();
        let vote = vote(&ballots, 4.0).unwrap();
        (vote.voters.iter().map(|(_, numeral)| numeral.value).collect(), vote)
    }

    #[test]
    fn a_misread_label_is_outvoted_and_a_second_reading_counts() {
        let (values, vote) =
            vote_on(&[&[(0.0, 0.0)], &[(70.0, 0.0)], &[(20.0, 0.0)], &[(80.0, 0.3), (30.0, 1.5)], &[(40.0, 0.0)]]);
        assert_eq!(values, [0.0, 20.0, 30.0, 40.0]);
        assert!(!vote.scale.is_log && !vote.is_contested);
    }

    #[test]
    fn decades_make_a_logarithmic_scale() {
        let (values, vote) = vote_on(&[&[(0.1, 0.0)], &[(1.0, 0.0)], &[], &[(100.0, 0.0)]]);
        assert!(values.len() == 3 && vote.scale.is_log && (vote.scale.position_of(10.0) - 100.0).abs() < 1e-9);
    }

    #[test]
    fn a_doubt_that_all_labels_share_is_not_voted_away() {
        let (_, vote) = vote_on(&[&[(15.0, 0.5), (1.5, 1.0)], &[(20.0, 0.5), (2.0, 1.0)], &[(25.0, 0.5), (2.5, 1.0)]]);
        assert!(vote.is_contested);
    }
}
