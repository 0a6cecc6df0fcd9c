//! True colours for a terminal that has fewer.

use ratatui::style::Color;

use crate::settings::preferences::ColorDepth;

const CUBE: [u8; 6] = [0, 95, 135, 175, 215, 255];

pub fn reduced(color: Color, depth: ColorDepth) -> Color {
    match (color, depth) {
        (_, ColorDepth::None) => Color::Reset,
        (Color::Rgb(red, green, blue), ColorDepth::Ansi256) => Color::Indexed(of_256([red, green, blue])),
        (Color::Rgb(red, green, blue), ColorDepth::Ansi16) => of_16([red, green, blue]),
        _ => color,
    }
}

fn of_256(color: [u8; 3]) -> u8 {
    let error = |other: [u8; 3]| (0..3).map(|c| u32::from(color[c].abs_diff(other[c])).pow(2)).sum::<u32>();
    let steps =
        color.map(|channel| (0..6_u8).min_by_key(|&step| CUBE[usize::from(step)].abs_diff(channel)).unwrap_or(0));
    let grey = ((color.map(u32::from).iter().sum::<u32>() / 3).saturating_sub(3) / 10).min(23) as u8;
    if error([8 + 10 * grey; 3]) < error(steps.map(|step| CUBE[usize::from(step)])) {
        return 232 + grey;
    }
    16 + 36 * steps[0] + 6 * steps[1] + steps[2]
}

/// By hue, since the nearest of so few colours would turn most curves grey.
fn of_16(color: [u8; 3]) -> Color {
    use Color::*;
    let [red, green, blue] = color;
    let (most, least) = (red.max(green).max(blue), red.min(green).min(blue));
    if most - least < 48 {
        return match most.midpoint(least) {
            0..64 => Black,
            64..160 => DarkGray,
            160..222 => Gray,
            _ => White,
        };
    }
    // The usual blue of charts has much green in it.
    let percent = if blue == most && red == least { 63 } else { 45 };
    let is_lit = |channel: u8| u32::from(channel - least) * 100 > u32::from(most - least) * percent;
    let bits = color.iter().rev().fold(0, |bits, &channel| bits << 1 | usize::from(is_lit(channel)));
    let hues = if most > 200 {
        [DarkGray, LightRed, LightGreen, LightYellow, LightBlue, LightMagenta, LightCyan, White]
    } else {
        [Black, Red, Green, Yellow, Blue, Magenta, Cyan, Gray]
    };
    // The light shades of these are lost on white paper.
    match hues[bits] {
        LightGreen => Green,
        LightYellow => Yellow,
        LightCyan => Cyan,
        hue => hue,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_keep_their_hue_in_few_colours() {
        assert_eq!([[255; 3], [0; 3], [128; 3], [215, 0, 0]].map(of_256), [231, 16, 244, 160]);
        assert_eq!([[230, 0, 126], [255, 127, 14]].map(of_16), [Color::LightMagenta, Color::Yellow]);
        let curves = [[214, 39, 40], [31, 119, 180], [44, 160, 44], [240, 170, 170], [250; 3]];
        assert_eq!(curves.map(of_16), [Color::LightRed, Color::Blue, Color::Green, Color::LightRed, Color::White]);
    }
}
