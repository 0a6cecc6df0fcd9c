//! The pane of plots.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::symbols::Marker;
use ratatui::text::{Line, Span};
use ratatui::widgets::canvas::{self, Canvas, Context, Points};
use ratatui::widgets::{Clear, Widget};

use crate::analysis::statistics::extent;
use crate::number;
use crate::number::multiples;
use crate::project::scripting::{Look, Plot, Plots};
use crate::settings::preferences::DisplayMode;
use crate::text::printable;
use crate::tui::app::App;
use crate::tui::theme;

const COLORS: [Color; 6] = [Color::Cyan, Color::Yellow, Color::Magenta, Color::Green, Color::Red, Color::Blue];
/// Up to so many points get a letter each.
const MOST_LETTERS: usize = 100;

pub fn glyph(index: usize) -> char {
    ['o', '*', 'x', '+', '#', '@'][index % 6]
}

fn color(index: usize) -> Color {
    COLORS[index % COLORS.len()]
}

/// One axis. Its ends are in decades if it is logarithmic, and halved so that their difference is always a number.
struct Scale {
    low: f64,
    high: f64,
    is_log: bool,
}

impl Scale {
    fn of(plots: &Plots, axis: usize) -> Self {
        let mut scale = Self { low: 0.0, high: 1.0, is_log: plots.is_logarithmic[axis] };
        let points = plots.all.iter().flat_map(|plot| plot.points.iter().chain(plot.bars.iter().flatten()));
        let along: Vec<_> = points.filter_map(|point| scale.plain(point[axis])).collect();
        (scale.low, scale.high) = match extent(&along) {
            (low, high) if high - low > 1e-13 * high.abs().max(1e-290) => (low, high),
            (only, _) if only.is_finite() => (only - (only.abs() / 2.0).max(0.5), only + (only.abs() / 2.0).max(0.5)),
            _ => (0.0, 0.5),
        };
        scale
    }

    fn plain(&self, value: f64) -> Option<f64> {
        Some(if self.is_log { value.log10() } else { value } / 2.0).filter(|plain| plain.is_finite())
    }

    fn share(&self, value: f64) -> Option<f64> {
        Some(((self.plain(value)? - self.low) / (self.high - self.low)).clamp(0.0, 1.0))
    }

    /// At most about so many round values, each with its share and its label.
    fn ticks(&self, count: u16) -> Vec<(f64, String)> {
        let round = |low: f64, high: f64, least: f64| {
            let step = ((high - low) / f64::from(count.max(2))).max(least);
            let slack = (high - low) * 1e-9;
            multiples(low - slack, high + slack, step, &[])
                .into_iter()
                .map(move |value| number::rounded(value, step / 10.0))
        };
        let (low, high) = (2.0 * self.low, 2.0 * self.high);
        let values: Vec<_> = match self.is_log {
            true if high - low > 1.5 => {
                round(low, high, 1.0).filter_map(|power| format!("1e{power}").parse().ok()).collect()
            }
            true => round(10_f64.powf(low), 10_f64.powf(high), 0.0).collect(),
            false => round(low, high, 0.0).collect(),
        };
        let label = |value: f64| match (number::text(value), format!("{value:e}")) {
            (plain, short) if plain.len() > short.len() + 3 => short,
            (plain, _) => plain,
        };
        values.into_iter().filter_map(|value| Some((self.share(value)?, label(value)))).collect()
    }
}

fn legend(plots: &Plots) -> Line<'static> {
    let named = plots.all.iter().enumerate().filter(|(_, plot)| !plot.name.is_empty());
    let entry = |(index, plot): (usize, &std::sync::Arc<Plot>)| {
        let sign = match plot.look {
            Look::Dots if plot.points.len() <= MOST_LETTERS => glyph(index),
            Look::Dots => '·',
            Look::Line => '─',
        };
        [Span::styled(format!(" {sign} "), Style::new().fg(color(index))), Span::raw(printable(&plot.name) + " ")]
    };
    named.flat_map(entry).collect()
}

pub fn draw(app: &App, plots: &Plots, area: Rect, buffer: &mut Buffer) {
    let block = theme::pane().title(" plot ").title_bottom(legend(plots));
    let (inside, scales) = (block.inner(area), [0, 1].map(|axis| Scale::of(plots, axis)));
    Clear.render(area, buffer);
    block.render(area, buffer);
    let y_ticks = scales[1].ticks(inside.height / 2);
    let margin = y_ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0).min(24) as u16 + 1;
    if inside.width < margin + 6 || inside.height < 4 || plots.all.is_empty() {
        return;
    }
    let field = Rect::new(inside.x + margin, inside.y, inside.width - margin, inside.height - 2);
    let has_braille =
        app.display() != DisplayMode::Ascii && app.abilities.modes(app.colors()).contains(&DisplayMode::Braille);
    let (marker, dots) = if has_braille { (Marker::Braille, [2, 4]) } else { (Marker::Custom('.'), [1, 1]) };
    // The cell of the dot that the canvas takes for this share.
    let cell =
        |share: f64, cells: u16, dots: u16| (share * (f64::from(cells) * f64::from(dots) - 1.0)).round() as u16 / dots;
    let column = |share: f64| field.x + cell(share, field.width, dots[0]);
    let row = |share: f64| field.y + cell(1.0 - share, field.height, dots[1]);
    let place = |point: &[f64; 2]| Some((scales[0].share(point[0])?, scales[1].share(point[1])?));
    let paint = |context: &mut Context| {
        // Lines last, so that a fit shows among its data.
        for look in [Look::Dots, Look::Line] {
            let alike = plots.all.iter().enumerate().filter(|(_, plot)| plot.look == look);
            alike.for_each(|(index, plot)| paint(plot, color(index), &place, context));
        }
    };
    Canvas::default().marker(marker).x_bounds([0.0, 1.0]).y_bounds([0.0, 1.0]).paint(paint).render(field, buffer);
    let lettered = |plot: &Plot| plot.look == Look::Dots && plot.points.len() <= MOST_LETTERS;
    for (index, plot) in plots.all.iter().enumerate().filter(|(_, plot)| lettered(plot)) {
        for (x, y) in plot.points.iter().filter_map(place) {
            buffer[(column(x), row(y))].set_char(glyph(index)).set_fg(color(index));
        }
    }
    (field.y..field.bottom()).for_each(|y| buffer.set_string(field.x - 1, y, "│", theme::FAINT));
    buffer.set_string(field.x - 1, field.bottom(), format!("└{}", "─".repeat(field.width.into())), theme::FAINT);
    for (share, label) in y_ticks {
        buffer.set_string(inside.x, row(share), format!("{label:>0$}┤", usize::from(margin) - 1), Style::new());
    }
    let mut free = inside.x;
    for (share, label) in scales[0].ticks(field.width / 6) {
        let width = label.len() as u16;
        let start = column(share).saturating_sub(width / 2).min(inside.right().saturating_sub(width));
        if start >= free {
            buffer.set_string(column(share), field.bottom(), "┬", Style::new());
            buffer.set_string(start, field.bottom() + 1, label, Style::new());
            free = start + width + 1;
        }
    }
}

fn paint(plot: &Plot, color: Color, place: &impl Fn(&[f64; 2]) -> Option<(f64, f64)>, context: &mut Context) {
    let joined = plot.points.windows(2).filter(|_| plot.look == Look::Line);
    for ends in joined.chain(plot.bars.iter().map(|ends| &ends[..])) {
        if let Some(((x1, y1), (x2, y2))) = place(&ends[0]).zip(place(&ends[1])) {
            context.draw(&canvas::Line::new(x1, y1, x2, y2, color));
        }
    }
    context.draw(&Points { coords: &plot.points.iter().filter_map(place).collect::<Vec<_>>(), color });
}
