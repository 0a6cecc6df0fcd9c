//! What error bars stand for, and the standard deviation that follows from that.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

/// The 97.5% points of Student's t, from one degree of freedom on.
const T_OF_FEW: [f64; 10] =
    [12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912, 2.364_624, 2.306_004, 2.262_157, 2.228_139];
const T_OF_MANY: f64 = 1.959_963_984_540_054;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum ErrorKind {
    Sd,
    Se,
    Ci95,
    Iqr,
    Range,
}

impl ErrorKind {
    /// From the two arms of a bar. `None` where it cannot be known, as with an arm that was not seen.
    pub fn deviation(self, [up, down]: [f64; 2], sample_size: Option<u32>) -> Option<f64> {
        let arm = (up > 0.0 && down > 0.0).then(|| up.midpoint(down))?;
        match (self, sample_size) {
            (Self::Sd, _) => Some(arm),
            (Self::Se, Some(n)) => Some(arm * f64::from(n).sqrt()),
            (Self::Ci95, Some(n @ 2..)) => Some(arm * f64::from(n).sqrt() / student(n - 1)),
            _ => None,
        }
    }
}

/// Beyond the table, by the expansion of Cornish and Fisher.
fn student(freedom: u32) -> f64 {
    let (z, n) = (T_OF_MANY, f64::from(freedom));
    let odd = |factors: &[f64]| z * factors.iter().fold(0.0, |sum, factor| sum * z * z + factor);
    let terms = [
        odd(&[1.0, 1.0]) / 4.0,
        odd(&[5.0, 16.0, 3.0]) / 96.0,
        odd(&[3.0, 19.0, 17.0, -15.0]) / 384.0,
        odd(&[79.0, 776.0, 1482.0, -1920.0, -945.0]) / 92_160.0,
    ];
    let expanded = z + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / n);
    T_OF_FEW.get(freedom as usize - 1).copied().unwrap_or(expanded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_t_is_that_of_the_tables() {
        for (freedom, t) in [(1, 12.7062), (11, 2.200_985), (29, 2.045_230), (1000, 1.962_339)] {
            assert!((student(freedom) - t).abs() < 1e-5, "{freedom}: {}", student(freedom));
        }
    }

    #[test]
    fn a_deviation_is_given_only_where_it_can_be_known() {
        assert_eq!(ErrorKind::Sd.deviation([1.0, 3.0], None), Some(2.0));
        assert_eq!(ErrorKind::Se.deviation([1.0, 3.0], Some(9)), Some(6.0));
        assert!((ErrorKind::Ci95.deviation([1.0, 3.0], Some(9)).unwrap() - 6.0 / 2.306_004).abs() < 1e-9);
        let unknown = [(ErrorKind::Se, 1.0, None), (ErrorKind::Ci95, 1.0, Some(1)), (ErrorKind::Iqr, 1.0, Some(9))];
        for (kind, up, size) in unknown.into_iter().chain([(ErrorKind::Sd, 0.0, None)]) {
            assert_eq!(kind.deviation([up, 3.0], size), None, "{kind}");
        }
    }
}
