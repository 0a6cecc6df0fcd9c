//! Numbers as text: as many digits as mean something, and the same in every locale.

/// Rounds to the largest power of ten that is no more than `resolution`.
pub fn rounded(value: f64, resolution: f64) -> f64 {
    if !(resolution.is_normal() && resolution > 0.0 && value.is_normal()) {
        return value;
    }
    let last_place = resolution.log10().floor();
    let decimals = value.abs().log10().floor() - last_place;
    if decimals < 0.0 {
        let unit: f64 = format!("1e{last_place}").parse().unwrap_or(resolution);
        return if value.abs() < unit / 2.0 { 0.0 } else { unit.copysign(value) };
    }
    // Through decimal text, since multiplying by a power of ten would bring in noise of its own.
    let nearest = format!("{value:.*e}", decimals.min(16.0) as usize).parse().ok();
    nearest.filter(|nearest: &f64| nearest.is_finite()).unwrap_or(value)
}

/// The shortest text that reads back as the same number.
pub fn text(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        1e-4..1e15 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// Rounds to so many significant digits.
pub fn significant(value: f64, digits: u8) -> f64 {
    let nearest = format!("{value:.*e}", usize::from(digits.saturating_sub(1))).parse().ok();
    nearest.filter(|nearest: &f64| nearest.is_finite()).unwrap_or(value)
}

/// Appends what [`text`] gives, several times as fast.
pub fn write(value: f64, out: &mut Vec<u8>) {
    match value.abs() {
        ..1e15 if value == (value as i64) as f64 => write_int(value as i64, out),
        // JSON spells these the same way, and its writer has the quicker method. Writing to memory cannot fail.
        1e-4..1e15 => _ = serde_json::to_writer(out, &value),
        _ => out.extend_from_slice(text(value).as_bytes()),
    }
}

pub fn write_int(value: i64, out: &mut Vec<u8>) {
    let _ = serde_json::to_writer(out, &value);
}

/// At most a dozen multiples of 1, 2 or 5 times a power of ten. If they can, they include the references,
/// and so run through the picture's own ticks.
pub fn multiples(low: f64, high: f64, least_step: f64, references: &[f64]) -> Vec<f64> {
    let rough = ((high - low) / 11.0).max(least_step);
    let decade = 10_f64.powf(rough.log10().floor());
    let mut steps = [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * decade).filter(|&step| step >= rough);
    let finest = steps.clone().next().unwrap_or(rough);
    let fits = |step: &f64| references.iter().all(|value| (value / step - (value / step).round()).abs() < 0.02);
    let step = steps.find(fits).unwrap_or(finest);
    (0..12).map(|index| ((low / step).ceil() + f64::from(index)) * step).filter(|&value| value <= high).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_writer_spells_numbers_as_the_plain_one_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = [0.0, -0.0, 1e-4, 9.9e-5, 1e15, 1e15 - 1.0, -3.0, 0.1 + 0.2, 1e300];
        for value in (0..5_000).map(|_| (random.f64() - 0.5) * 10_f64.powi(random.i32(-8..12))).chain(edges) {
            let mut written = Vec::new();
            write(value, &mut written);
            assert_eq!(String::from_utf8(written).unwrap(), text(value));
        }
    }

    #[test]
    fn digits_follow_the_resolution_not_the_size() {
        assert_eq!(text(rounded(1_000_000.250_000_1, 0.002)), "1000000.25");
        assert_eq!(text(rounded(1.000_000_4e-19, 3e-24)), "1e-19");
        assert_eq!(text(rounded(12_345.678, 20.0)), "12350");
        assert_eq!(text(rounded(-3e-17, 1e-5)), "0");
        assert_eq!(text(rounded(-0.0008, 0.002)), "-0.001");
    }
}
