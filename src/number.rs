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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_resolution_not_the_size() {
        assert_eq!(text(rounded(1_000_000.250_000_1, 0.002)), "1000000.25");
        assert_eq!(text(rounded(1.000_000_4e-19, 3e-24)), "1e-19");
        assert_eq!(text(rounded(12_345.678, 20.0)), "12350");
        assert_eq!(text(rounded(-3e-17, 1e-5)), "0");
        assert_eq!(text(rounded(-0.0008, 0.002)), "-0.001");
    }
}
