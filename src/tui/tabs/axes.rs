//! The references, and how good they are.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::Tab;
use crate::axes::{Axis, Calibration, CalibrationError};
use crate::doubt::Doubt;
use crate::text::printable;
use crate::tui::app::App;
use crate::tui::guide::with_keys;
use crate::tui::marks::Mark;
use crate::tui::theme;

pub const AXES: Tab = Tab { title: "Axes", draw };

/// The value of a reference as it would be typed.
pub fn typed_value(calibration: &Calibration, mark: Mark) -> String {
    match mark {
        Mark::X(index) => calibration.x_refs.get(index).map(|it| it.value.clone()).unwrap_or_default(),
        Mark::Y(index) => calibration.y_refs.get(index).map(|it| it.value.clone()).unwrap_or_default(),
        Mark::Reference(index) => match (calibration.refs[index].x.as_str(), calibration.refs[index].y.as_str()) {
            ("", "") => String::new(),
            (x, y) => format!("{x}{}{y}", if x.contains(',') || y.contains(',') { ';' } else { ',' }),
        },
        _ => String::new(),
    }
}

fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let calibration = app.calibration();
    let mut lines = vec![with_keys(&format!(" `{}` {}", app.key("axes"), calibration.axes))];
    for mark in Mark::references(calibration) {
        let place = mark.place(app).map_or("not placed".into(), |at| at.to_string());
        let width = usize::from(area.width).saturating_sub(place.len() + 6);
        // A long value, such as a date, matters more than its place.
        let place = if typed_value(calibration, mark).chars().count() > width { String::new() } else { place };
        lines.push(Line::from(vec![
            Span::styled(format!(" {} ", mark.label()), theme::HEADING),
            Span::raw(format!("{:width$} ", typed_value(calibration, mark))),
            Span::styled(place, theme::FAINT),
        ]));
    }
    let is_of_audit =
        |doubt: &Doubt| doubt.kind.is_of_audit() && doubt.subject.calibration() == Some(app.series().calibration);
    let contradiction = app.project().own_doubts().into_iter().find(is_of_audit);
    let (score, remark) = match app.mapping().map(|mapping| mapping.quality(app.project().picture.size)) {
        Ok(_) if contradiction.is_some() => (0.1, contradiction.map(|doubt| printable(&doubt.to_string()))),
        Ok(quality) => (quality.score, quality.warning),
        Err(CalibrationError::NotPlaced(_)) => return Paragraph::new(lines).render(area, buffer),
        Err(error) => (0.0, Some(error.to_string())),
    };
    let (word, style) = match score {
        0.7.. if remark.is_none() => ("good", theme::GOOD),
        0.3.. => ("fair", theme::WARNING),
        0.0 => ("none", theme::ERROR),
        _ => ("poor", theme::ERROR),
    };
    lines.push(Line::from(vec![" quality ".into(), Span::styled(format!("{} {word}", theme::bar(score, 10)), style)]));
    let remark = theme::wrapped(&remark.unwrap_or_default(), area.width.saturating_sub(2));
    lines.extend(remark.iter().map(|line| Line::from(format!(" {line}"))));
    for axis in Axis::BOTH.into_iter().filter(|&axis| !calibration.plot.title(axis).is_empty()) {
        lines.push(Line::from(vec![
            Span::styled(format!(" {axis} "), theme::HEADING),
            printable(calibration.plot.title(axis)).into(),
        ]));
    }
    Paragraph::new(lines).render(area, buffer);
}
