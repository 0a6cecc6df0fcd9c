//! An axis in pieces: each linear or logarithmic between two references, perhaps with gaps between them.
//!
//! Positions here are pixels along the axis, and rise with its values.

use super::{Axis, CalibrationError, ValueError};
use crate::number;
use crate::sequence::Order;

/// Neighbouring references are at least so many pixels apart.
const LEAST_LENGTH: f64 = 3.0;
/// A stretch that holds this many times as much to the pixel as each of its neighbours leaves values out.
const BREAK_DENSITY: f64 = 1.25;
/// A marker on the last tick before a break of unknown width is measured up to so many pixels beyond it.
const TICK_SLACK: f64 = 2.0;
/// The edge of a gap has its value, whatever the arithmetic rounds.
const EDGE_SLACK: f64 = 1e-6;
/// Round values are at least so many pixels apart.
const TICK_PITCH: f64 = 35.0;

#[derive(Clone, Copy, Debug)]
pub struct Knot {
    /// Among the references of its axis, from 1.
    pub number: usize,
    pub position: f64,
    pub value: f64,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    /// They give its scale. A zero that stands alone beside a log scale has the same one twice.
    knots: [Knot; 2],
    is_log: bool,
    /// The positions for which it holds.
    reach: [f64; 2],
    /// How many gaps come before it.
    part: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    pub axis: Axis,
    /// Nobody gave its edges, so it is all that lies between two references.
    pub is_assumed: bool,
}

pub struct Pieces {
    axis: Axis,
    pieces: Vec<Piece>,
    /// For each gap, whether it is assumed.
    assumed: Vec<bool>,
}

impl Piece {
    /// A stretch of a log axis that reaches or crosses zero can only be linear.
    fn between(knots: [Knot; 2], is_log: bool) -> Self {
        let [from, to] = knots.map(|knot| knot.value);
        let is_log = is_log && (from.min(to) > 0.0 || from.max(to) < 0.0);
        Self { knots, is_log, reach: knots.map(|knot| knot.position), part: 0 }
    }

    fn length(&self) -> f64 {
        self.knots[1].position - self.knots[0].position
    }

    fn level(&self, value: f64) -> f64 {
        let first = self.knots[0].value;
        if self.is_log { (value / first).ln() } else { value - first }
    }

    /// Of levels to the pixel.
    fn density(&self) -> f64 {
        if self.length() > 0.0 { self.level(self.knots[1].value) / self.length() } else { 0.0 }
    }

    fn value(&self, position: f64) -> f64 {
        let (first, level) = (self.knots[0].value, self.density() * (position - self.knots[0].position));
        if self.is_log { first * level.exp() } else { first + level }
    }

    fn position(&self, value: f64) -> Option<f64> {
        let level = self.level(value);
        let position = self.knots[0].position + if level == 0.0 { 0.0 } else { level / self.density() };
        self.holds(position).then_some(position)
    }

    fn holds(&self, position: f64) -> bool {
        position.is_finite() && (self.reach[0] - EDGE_SLACK..=self.reach[1] + EDGE_SLACK).contains(&position)
    }

    fn is_break_between(&self, neighbours: [&Self; 2]) -> bool {
        let is_far_denser = |other: &Self| self.density().abs() > BREAK_DENSITY * other.density().abs();
        neighbours.into_iter().all(|other| other.is_log == self.is_log && is_far_denser(other))
    }

    fn round_values(&self, within: [f64; 2]) -> Vec<f64> {
        let (from, to) = (self.reach[0].max(within[0]), self.reach[1].min(within[1]));
        let (ends, own) = ([from, to].map(|position| self.value(position)), self.knots.map(|knot| knot.value));
        if self.length() == 0.0 {
            return vec![own[0]];
        }
        let least_step = self.density().abs() * TICK_PITCH;
        if !self.is_log {
            return number::multiples(ends[0] - least_step * 1e-9, ends[1] + least_step * 1e-9, least_step, &own);
        }
        let [a, b] = ends.map(|end| end.abs().log10());
        let powers = number::multiples(a.min(b) - 1e-9, a.max(b) + 1e-9, 1.0, &[]);
        powers.into_iter().map(|power| 10_f64.powf(power).copysign(own[0])).collect()
    }
}

impl Pieces {
    /// `gaps` are the positions of their edges.
    pub fn new(axis: Axis, mut knots: Vec<Knot>, gaps: &[[f64; 2]], is_log: bool) -> Result<Self, CalibrationError> {
        knots.order_by(|a, b| a.position.total_cmp(&b.position));
        let stretches: Vec<_> = knots.windows(2).map(|pair| Piece::between([pair[0], pair[1]], is_log)).collect();
        check(axis, &stretches, is_log)?;
        let holes = holes(axis, &stretches, gaps)?;
        let (mut pieces, mut assumed) = (Vec::<Piece>::new(), Vec::new());
        let mut start = f64::NEG_INFINITY;
        // Each run of stretches without a gap is a part. One without any stretch has a single reference.
        let mut first = 0;
        for last in (0..knots.len()).filter(|&index| holes.get(index).is_none_or(Option::is_some)) {
            let ([end, next_start], is_assumed) =
                holes.get(last).copied().flatten().unwrap_or(([f64::INFINITY; 2], false));
            let mut part = stretches[first..last].to_vec();
            if part.is_empty() {
                if !(is_log && knots[last].value == 0.0) {
                    return Err(CalibrationError::AloneBesideGap(format!("{axis}{}", knots[last].number)));
                }
                part.push(Piece::between([knots[last]; 2], false));
            }
            let count = part.len();
            (part[0].reach[0], part[count - 1].reach[1]) = (start, end);
            pieces.extend(part.into_iter().map(|piece| Piece { part: assumed.len(), ..piece }));
            assumed.extend(holes.get(last).map(|_| is_assumed));
            (first, start) = (last + 1, next_start);
        }
        Ok(Self { axis, pieces, assumed })
    }

    fn piece(&self, position: f64) -> Result<&Piece, Gap> {
        self.pieces.iter().find(|piece| piece.holds(position)).ok_or_else(|| {
            let before = self.pieces.iter().rfind(|piece| piece.reach[1] < position);
            Gap { axis: self.axis, is_assumed: before.and_then(|piece| self.assumed.get(piece.part)) == Some(&true) }
        })
    }

    /// How many gaps come before a position, unless it is in one.
    pub fn part(&self, position: f64) -> Result<usize, Gap> {
        self.piece(position).map(|piece| piece.part)
    }

    pub fn value(&self, position: f64) -> Result<f64, ValueError> {
        match self.piece(position).map(|piece| piece.value(position)) {
            Ok(value) if value.is_finite() => Ok(value),
            Ok(_) => Err(ValueError(format!("the {} axis gives no value so far out", self.axis))),
            Err(_) => Err(ValueError(format!("it lies in a gap of the {} axis", self.axis))),
        }
    }

    pub fn position(&self, value: f64) -> Result<f64, ValueError> {
        let found = self.pieces.iter().find_map(|piece| piece.position(value));
        found.ok_or_else(|| ValueError(format!("the {} axis leaves out {}", self.axis, number::text(value))))
    }

    /// Those of each piece between two positions, in rising order.
    pub fn round_values(&self, within: [f64; 2]) -> Vec<f64> {
        let mut values: Vec<_> = self.pieces.iter().flat_map(|piece| piece.round_values(within)).collect();
        values.order_by(f64::total_cmp);
        values.dedup_by(|a, b| (*a - *b).abs() <= b.abs() * 1e-9);
        values
    }
}

fn check(axis: Axis, stretches: &[Piece], is_log: bool) -> Result<(), CalibrationError> {
    for stretch in stretches {
        let [a, b] = stretch.knots;
        let [first, second] = [a.number.min(b.number), a.number.max(b.number)].map(|number| format!("{axis}{number}"));
        if stretch.length() < LEAST_LENGTH {
            return Err(CalibrationError::TooClose(first, second));
        } else if a.value == b.value {
            return Err(CalibrationError::SameValue(first, second));
        } else if a.value > b.value {
            return Err(CalibrationError::OutOfOrder(first, second));
        }
    }
    if is_log && !stretches.iter().any(|stretch| stretch.is_log) {
        return Err(CalibrationError::NoLogPiece(axis));
    }
    Ok(())
}

/// The edges of a gap, and whether it is assumed.
type Hole = ([f64; 2], bool);

/// For each stretch, its gap if it has one.
fn holes(axis: Axis, stretches: &[Piece], gaps: &[[f64; 2]]) -> Result<Vec<Option<Hole>>, CalibrationError> {
    let mut holes = vec![None; stretches.len()];
    for &[a, b] in gaps {
        let index = stretches.iter().position(|stretch| stretch.holds(a.midpoint(b)));
        let index = index.filter(|&index| holes[index].is_none()).ok_or(CalibrationError::StrayGap(axis))?;
        let [from, to] = stretches[index].reach;
        if a.min(b) < from - TICK_SLACK || a.max(b) > to + TICK_SLACK {
            return Err(CalibrationError::StrayGap(axis));
        }
        holes[index] = Some(([a.min(b).max(from), a.max(b).min(to)], false));
    }
    for (index, trio) in (1..).zip(stretches.windows(3)) {
        if holes[index - 1..=index + 1].iter().all(Option::is_none) && trio[1].is_break_between([&trio[0], &trio[2]]) {
            let ([from, to], slack) = (trio[1].reach, TICK_SLACK.min(trio[1].length() / 4.0));
            holes[index] = Some(([from + slack, to - slack], true));
        }
    }
    Ok(holes)
}

#[cfg(test)]
mod tests {
    use crate::axes::{Axis, AxisReference, Calibration, Mapping, Value};
    use crate::geometry::Pixel;
    use crate::trace::Choice;

    fn at(x: f64) -> Pixel {
        Pixel::new(x, 50.0)
    }

    fn along_x(axes: &str, references: &[(f64, &str)], gaps: &[[f64; 2]]) -> Result<Mapping, String> {
        let reference = |x, y, value: &str| AxisReference { at: Some(Pixel::new(x, y)), value: value.into() };
        let mut calibration = Calibration { axes: axes.into(), ..Calibration::default() };
        calibration.set_references(Axis::X, references.iter().map(|&(x, value)| reference(x, 100.0, value)).collect());
        calibration.set_references(Axis::Y, vec![reference(0.0, 100.0, "0"), reference(0.0, 0.0, "10")]);
        calibration.gaps_mut(Axis::X).extend(gaps.iter().map(|edges| edges.map(at)));
        Mapping::new(&calibration).map_err(|error| error.to_string())
    }

    #[track_caller]
    fn assert_gives(mapping: &Mapping, pairs: &[(f64, f64)]) {
        for &(x, wanted) in pairs {
            let value = mapping.value(at(x)).unwrap();
            assert!((value.x - wanted).abs() <= 1e-9 * wanted.abs().max(1e-3) && value.y == 5.0, "{x}: {value:?}");
            assert!(mapping.pixel(value).unwrap().distance(at(x)) < 1e-6);
        }
    }

    const BROKEN: [(f64, &str); 4] = [(0.0, "0"), (100.0, "10"), (200.0, "100"), (300.0, "120")];

    #[test]
    fn scales_meet_at_references_in_any_order_and_go_on_beyond_them() {
        let mapping = along_x("linear", &[(400.0, "500"), (0.0, "4000"), (100.0, "2000")], &[]).unwrap();
        assert_gives(&mapping, &[(-10.0, 4200.0), (50.0, 3000.0), (200.0, 1500.0), (420.0, 400.0)]);
    }

    #[test]
    fn a_log_axis_is_linear_where_it_meets_zero() {
        let symlog = along_x("logx", &[(0.0, "-100"), (200.0, "-1"), (240.0, "1"), (440.0, "100")], &[]).unwrap();
        assert_gives(&symlog, &[(-100.0, -1000.0), (100.0, -10.0), (230.0, 0.5), (340.0, 10.0)]);
        assert_eq!(symlog.round_values(Axis::X, &[at(0.0), at(440.0)]).unwrap()[..3], [-100.0, -10.0, -1.0]);
        let negative = along_x("logx", &[(0.0, "-1"), (100.0, "-100"), (300.0, "-1e4")], &[]).unwrap();
        assert_gives(&negative, &[(50.0, -10.0), (200.0, -1000.0)]);
        let doses = [(0.0, "0"), (100.0, "1"), (300.0, "100")];
        assert_gives(&along_x("logx", &doses, &[]).unwrap(), &[(0.0, 0.0), (50.0, 0.5), (200.0, 10.0)]);
        let apart = along_x("logx", &doses, &[[30.0, 40.0]]).unwrap();
        assert_eq!(apart.value(at(7.0)).unwrap().x, 0.0);
        assert_gives(&apart, &[(0.0, 0.0), (50.0, 0.1_f64.sqrt())]);
    }

    #[test]
    fn a_stretch_that_leaves_values_out_gives_none_until_its_gap_is_known() {
        let assumed = along_x("linear", &BROKEN, &[]).unwrap();
        assert_gives(&assumed, &[(101.0, 10.1), (199.0, 99.8)]);
        assert!(assumed.part(at(120.0)).unwrap_err().is_assumed && assumed.value(at(120.0)).is_err());
        let known = along_x("linear", &BROKEN, &[[150.0, 140.0]]).unwrap();
        assert_gives(&known, &[(120.0, 12.0), (140.0, 14.0), (160.0, 92.0)]);
        assert!(!known.part(at(145.0)).unwrap_err().is_assumed);
        assert_eq!(known.pixel(Value { x: 50.0, y: 5.0 }).unwrap_err().0, "the X axis leaves out 50");
        assert_eq!(
            known.round_values(Axis::X, &[at(0.0), at(300.0)]).unwrap(),
            [0.0, 5.0, 10.0, 90.0, 100.0, 110.0, 120.0]
        );
        let whole = along_x("linear", &[&BROKEN[..], &[(150.0, "55")]].concat(), &[]).unwrap();
        assert_gives(&whole, &[(120.0, 28.0)]);
    }

    #[test]
    fn no_choice_of_points_falls_in_a_gap() {
        let mapping = along_x("linear", &BROKEN, &[[140.0, 150.0]]).unwrap();
        let path: Vec<_> = (0..=300).map(|x| at(x.into())).collect();
        let xs = |choice: &str| -> Vec<_> {
            let points = choice.parse::<Choice>().unwrap().apply(&path, &mapping).unwrap().points;
            points.iter().map(|point| (mapping.value(point.at).unwrap().x * 100.0).round() / 100.0).collect()
        };
        assert_eq!(xs("output=10"), [0.0, 10.0, 90.0, 100.0, 110.0, 120.0]);
        assert_eq!(xs("at=5;50;95"), [5.0, 95.0]);
        assert_eq!(xs("fewest=1"), [0.0, 14.0, 90.0, 120.0]);
        assert_eq!(xs("count=3"), [0.0, 91.0, 120.0]);
        assert_eq!(xs("input=100"), [0.0, 10.0, 102.0]);
        assert_eq!(xs("all").len(), 292);
    }

    #[test]
    fn what_cannot_be_an_axis_is_named() {
        let refusal = |axes, references: &[_], gaps: &[_]| along_x(axes, references, gaps).err().unwrap();
        assert!(
            refusal("linear", &[(0.0, "0"), (100.0, "50"), (200.0, "20")], &[]).contains("X2 and X3 are out of order")
        );
        assert!(refusal("linear", &[(0.0, "0"), (1.0, "5"), (200.0, "20")], &[]).contains("X1 and X2 are too close"));
        assert!(refusal("logx", &[(0.0, "-1"), (100.0, "0"), (200.0, "1")], &[]).contains("on one side of zero"));
        assert!(refusal("linear", &BROKEN[..3], &[[140.0, 150.0]]).contains("X3 is alone"));
        assert!(refusal("linear", &BROKEN, &[[90.0, 150.0]]).contains("between two references"));
        assert!(refusal("reciprocal-x", &BROKEN, &[]).contains("only linear and log"));
    }
}
