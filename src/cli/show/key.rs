//! In words, what a figure drawn in cells is too small to carry: the key, and the values of the references.

use unicode_width::UnicodeWidthStr;

use crate::axes::{Axis, Calibration, Mode};
use crate::picture::Color;
use crate::project::{Data, Project, Sign};
use crate::settings::preferences::{ColorDepth, Preferences};
use crate::text::printable;

const GAP: &str = "   ";

/// Whole lines that fit the width where they can, with escape sequences where there are colours.
pub fn lines(project: &Project, colors: ColorDepth, width: usize) -> String {
    let usual = Preferences::default();
    let shown = project.series.iter().enumerate().filter(|(_, series)| series.visible && series.has_data());
    let entries = shown.map(|(index, series)| {
        let color = if matches!(series.data, Data::Traced(_)) { usual.trace_color } else { usual.point_color };
        let (sign, name) =
            (painted(Sign::of(index).glyph(), series.mark_color.unwrap_or(color), colors), printable(&series.name));
        (format!("{sign} {name}"), 2 + name.width())
    });
    let key = Some(entries.collect::<Vec<_>>()).filter(|entries| entries.len() > 1);
    let plain = |text: String| (printable(&text), text.width());
    let references = project.calibrations.iter().map(|it| references(it).into_iter().map(plain).collect());
    key.into_iter().chain(references).map(|entries| wrapped(entries, width)).collect()
}

/// Each entry comes with the columns that it takes.
fn wrapped(entries: Vec<(String, usize)>, width: usize) -> String {
    let mut lines = Vec::<(String, usize)>::new();
    for (entry, taken) in entries {
        match lines.last_mut().filter(|(_, used)| used + GAP.len() + taken <= width) {
            Some((line, used)) => (*line, *used) = (format!("{line}{GAP}{entry}"), *used + GAP.len() + taken),
            None => lines.push((entry, taken)),
        }
    }
    lines.into_iter().map(|(line, _)| line + "\n").collect()
}

fn painted(glyph: char, Color([red, green, blue]): Color, colors: ColorDepth) -> String {
    let level = |channel: u8| (u16::from(channel) + 25) / 51;
    match colors {
        ColorDepth::None => glyph.into(),
        ColorDepth::Truecolor => format!("\x1b[38;2;{red};{green};{blue}m{glyph}\x1b[0m"),
        _ => format!("\x1b[38;5;{}m{glyph}\x1b[0m", 16 + 36 * level(red) + 6 * level(green) + level(blue)),
    }
}

fn references(calibration: &Calibration) -> Vec<String> {
    let along = |axis: Axis| {
        let placed = (1..).zip(calibration.references(axis));
        placed.filter_map(move |(number, it)| Some(format!("{axis}{number} = {} at {}", it.value, it.at?)))
    };
    match calibration.mode {
        Mode::FourPoints => Axis::BOTH.into_iter().flat_map(along).collect(),
        Mode::ThreePoints => {
            let placed = (1..).zip(&calibration.refs);
            placed.filter_map(|(number, it)| Some(format!("R{number} = {}, {} at {}", it.x, it.y, it.at?))).collect()
        }
    }
}
