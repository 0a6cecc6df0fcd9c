//! The values of CSS that the renderer does not know: newer colours, and transforms with units.

use std::f64::consts::TAU;

use color::{HueDirection, Srgb};
use kurbo::{Affine, Size, Vec2};
use svgtypes::{Length, LengthUnit};

/// Of functions within each other.
const DEEPEST: usize = 16;

/// The trimmed parts between separators that are in no bracket or quote. A blank stands for any white space.
pub fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0_usize, None);
    let separates = move |sign: char| {
        match (sign, quote) {
            (_, Some(open)) => quote = (sign != open).then_some(open),
            ('"' | '\'', None) => quote = Some(sign),
            ('(' | '{' | '[', None) => depth += 1,
            (')' | '}' | ']', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && quote.is_none() && (sign == separator || separator == ' ' && sign.is_whitespace())
    };
    text.split(separates).map(str::trim).filter(|part| !part.is_empty())
}

/// Each function of a list with what is between its brackets, or `None` for anything else.
pub fn calls(mut text: &str) -> impl Iterator<Item = Option<(&str, &str)>> {
    std::iter::from_fn(move || {
        let list = Some(std::mem::take(&mut text).trim_start()).filter(|list| !list.is_empty())?;
        Some(list.split_once('(').and_then(|(name, rest)| {
            let mut depth = 1;
            let end = rest.find(|sign| {
                depth += i32::from(sign == '(') - i32::from(sign == ')');
                depth == 0
            })?;
            text = &rest[end + 1..];
            Some((name.trim(), &rest[..end]))
        }))
    })
}

/// As `#rrggbbaa`.
pub fn color(text: &str) -> Option<String> {
    let color = Some(text).filter(|text| text.matches('(').count() <= DEEPEST).and_then(dynamic_color)?;
    Some(format!("#{:08x}", u32::from_be_bytes(color.to_alpha_color::<Srgb>().to_rgba8().to_u8_array())))
}

fn dynamic_color(text: &str) -> Option<color::DynamicColor> {
    let Some(Some((name @ ("light-dark" | "color-mix"), inside))) = calls(text).next() else {
        return color::parse_color(text).ok();
    };
    let arguments: Vec<_> = split(inside, ',').collect();
    let ("color-mix", [space, first, second]) = (name, &arguments[..]) else {
        return dynamic_color(arguments.first()?);
    };
    let weighed = |part| {
        let share = split(part, ' ').find_map(|word| word.strip_suffix('%')?.parse::<f32>().ok());
        Some((dynamic_color(split(part, ' ').find(|word| !word.ends_with('%'))?)?, share))
    };
    let ((first, one), (second, other)) = (weighed(first)?, weighed(second)?);
    let one = one.unwrap_or(100.0 - other.unwrap_or(50.0));
    let (other, space) = (other.unwrap_or(100.0 - one), space.split_whitespace().nth(1)?.parse().ok()?);
    Some(first.interpolate(second, space, HueDirection::Shorter).eval(other / (one + other)))
}

/// In pixels, with `whole` for a hundred percent. `None` where that depends on the font.
pub fn pixels(Length { number, unit }: Length, whole: f64) -> Option<f64> {
    let each = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 96.0 / 2.54,
        LengthUnit::Mm => 96.0 / 25.4,
        LengthUnit::Pt => 96.0 / 72.0,
        LengthUnit::Pc => 16.0,
        LengthUnit::Percent => whole / 100.0,
        LengthUnit::Em | LengthUnit::Ex => return None,
    };
    Some(number * each)
}

/// The same for a text, which may be a sum of products in `calc()`.
pub fn length(text: &str, whole: f64) -> Option<f64> {
    let Some(Some(("calc" | "", inside))) = calls(text).next().filter(|_| text.matches('(').count() <= DEEPEST) else {
        return pixels(text.trim().parse().ok()?, whole);
    };
    let spaced = inside.replace('*', " * ").replace('/', " / ");
    let mut words = split(&spaced, ' ');
    let (mut sum, mut term) = (0.0, length(words.next()?, whole)?);
    while let Some(operator) = words.next() {
        let operand = length(words.next()?, whole)?;
        (sum, term) = match operator {
            "+" => (sum + term, operand),
            "-" => (sum + term, -operand),
            "*" => (sum, term * operand),
            "/" => (sum, term / operand),
            _ => return None,
        };
    }
    Some(sum + term)
}

/// In radians.
fn angle(text: &str) -> Option<f64> {
    let units = [("deg", 360.0), ("grad", 400.0), ("rad", TAU), ("turn", 1.0), ("", 360.0)];
    units.iter().find_map(|(unit, turn)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * TAU / turn))
}

/// The value of the property `transform`. Percentages are of `reference`.
pub fn transform(text: &str, reference: Size) -> Option<Affine> {
    if text == "none" {
        return Some(Affine::IDENTITY);
    }
    calls(text).try_fold(Affine::IDENTITY, |all, call| {
        let (name, inside) = call?;
        let arguments: Vec<_> = split(inside, ',').flat_map(|part| split(part, ' ')).collect();
        Some(all * step(&name.to_ascii_lowercase(), &arguments, reference)?)
    })
}

fn step(name: &str, arguments: &[&str], Size { width, height }: Size) -> Option<Affine> {
    let factor = |text: &str| length(text, 1.0);
    Some(match (name, arguments) {
        ("translate" | "translatex", [x]) => Affine::translate((length(x, width)?, 0.0)),
        ("translatey", [y]) => Affine::translate((0.0, length(y, height)?)),
        ("translate" | "translate3d", [x, y, ..]) => Affine::translate((length(x, width)?, length(y, height)?)),
        ("translatez" | "scalez", [_]) => Affine::IDENTITY,
        ("scale", [both]) => Affine::scale(factor(both)?),
        ("scalex", [x]) => Affine::scale_non_uniform(factor(x)?, 1.0),
        ("scaley", [y]) => Affine::scale_non_uniform(1.0, factor(y)?),
        ("scale" | "scale3d", [x, y, ..]) => Affine::scale_non_uniform(factor(x)?, factor(y)?),
        ("rotate" | "rotatez", [turn]) => Affine::rotate(angle(turn)?),
        ("rotate", [turn, x, y]) => Affine::rotate_about(angle(turn)?, Vec2::new(factor(x)?, factor(y)?).to_point()),
        ("skew" | "skewx", [x]) => Affine::skew(angle(x)?.tan(), 0.0),
        ("skewy", [y]) => Affine::skew(0.0, angle(y)?.tan()),
        ("skew", [x, y]) => Affine::skew(angle(x)?.tan(), angle(y)?.tan()),
        ("matrix", [a, b, c, d, e, f]) | ("matrix3d", [a, b, _, _, c, d, _, _, _, _, _, _, e, f, _, _]) => {
            Affine::new([factor(a)?, factor(b)?, factor(c)?, factor(d)?, factor(e)?, factor(f)?])
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;

    #[test]
    fn newer_colours_are_plain_ones() {
        let colors = ["rgb(44 160 44 / 50%)", "oklch(0.628 0.2577 29.23)", "color-mix(in srgb, white 20%, black)"];
        assert_eq!(colors.map(|text| color(text).unwrap()), ["#2ca02c80", "#ff0000ff", "#333333ff"]);
        assert_eq!(color("light-dark(blue, red)").unwrap(), "#0000ffff");
    }

    #[test]
    fn transforms_take_units_and_sums() {
        let moved = |text| transform(text, Size::new(200.0, 100.0)).map(|it| (it * Point::new(1.0, 0.0)).round());
        assert_eq!(moved("translate(calc(50% - 2 * 5px), 3pt)rotate(.25turn) scaleX(200%)"), Some((90.0, 6.0).into()));
        assert_eq!(["translate(1em)", "perspective(9px)", "scale(2"].map(moved), [None; 3]);
    }
}
