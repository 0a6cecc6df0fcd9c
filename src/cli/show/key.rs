//! In words, what a figure drawn in cells is too small to carry: the key, and the values of the references.

use crate::axes::{Axis, Calibration, Mode};
use crate::picture::Color;
use crate::project::{Data, Project, Sign};
use crate::settings::preferences::{ColorDepth, Preferences};
use crate::text::printable;

/// Whole lines, with escape sequences where there are colours.
pub fn lines(project: &Project, colors: ColorDepth) -> String {
    let usual = Preferences::default();
    let shown = project.series.iter().enumerate().filter(|(_, series)| series.visible && series.has_data());
    let entries = shown.map(|(index, series)| {
        let color = if matches!(series.data, Data::Traced(_)) { usual.trace_color } else { usual.point_color };
        format!(
            "{} {}",
            painted(Sign::of(index).glyph(), series.mark_color.unwrap_or(color), colors),
            printable(&series.name)
        )
    });
    let key = Some(entries.collect::<Vec<_>>()).filter(|entries| entries.len() > 1).map(|entries| entries.join("   "));
    let references = project.calibrations.iter().filter(|it| it.has_places()).map(references);
    key.into_iter().chain(references).map(|line| line + "\n").collect()
}

fn painted(glyph: char, Color([red, green, blue]): Color, colors: ColorDepth) -> String {
    let level = |channel: u8| (u16::from(channel) + 25) / 51;
    match colors {
        ColorDepth::None => glyph.into(),
        ColorDepth::Truecolor => format!("\x1b[38;2;{red};{green};{blue}m{glyph}\x1b[0m"),
        _ => format!("\x1b[38;5;{}m{glyph}\x1b[0m", 16 + 36 * level(red) + 6 * level(green) + level(blue)),
    }
}

fn references(calibration: &Calibration) -> String {
    let along = |axis: Axis| {
        let placed = (1..).zip(calibration.references(axis));
        placed.filter_map(move |(number, it)| Some(format!("{axis}{number} = {} at {}", it.value, it.at?)))
    };
    let told: Vec<_> = match calibration.mode {
        Mode::FourPoints => Axis::BOTH.into_iter().flat_map(along).collect(),
        Mode::ThreePoints => {
            let placed = (1..).zip(&calibration.refs);
            placed.filter_map(|(number, it)| Some(format!("R{number} = {}, {} at {}", it.x, it.y, it.at?))).collect()
        }
    };
    printable(&told.join("   "))
}
