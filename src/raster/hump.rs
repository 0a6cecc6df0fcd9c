//! A stroke in a profile across it.

/// Positions count samples, of which the first is centred on 0.5.
#[derive(Clone, Copy, Debug)]
pub struct Hump {
    pub center: f64,
    pub width: f64,
    /// Above the higher of its two feet.
    pub height: f64,
}

impl Hump {
    /// The hump that one reaches by climbing from `start`.
    pub fn near(profile: &[f64], start: usize) -> Option<Self> {
        let mut top = start;
        let level = |index: usize| profile.get(index).copied();
        while let Some(higher) = [top + 1, top.wrapping_sub(1)].into_iter().find(|&next| level(next) > level(top)) {
            top = higher;
        }
        let peak = level(top)?;
        let foot = |step: isize| {
            let mut at = top;
            // Ripples on the top do not end the hump; a valley or a flat further down does.
            while let Some(next) = level(at.wrapping_add_signed(step)) {
                if profile[at] < 0.75 * peak && next > profile[at] - 0.02 * peak {
                    break;
                }
                at = at.wrapping_add_signed(step);
            }
            at
        };
        let (first, last) = (foot(-1), foot(1));
        let floor = profile[first].max(profile[last]);
        let (mut mass, mut moment, mut height) = (0.0, 0.0, 0.0_f64);
        for (index, level) in profile.iter().enumerate().take(last + 1).skip(first) {
            let weight = (level - floor).max(0.0);
            (mass, moment, height) = (mass + weight, moment + weight * (index as f64 + 0.5), height.max(weight));
        }
        (mass > 0.0).then(|| Self { center: moment / mass, width: mass / height, height })
    }
}
