//! The preview of an axes system: its lines of equal values.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::Color;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Line};

use crate::axes::System;

/// Into so many parts the lines divide each axis, and so many pieces make a line.
const PARTS: [usize; 2] = [4, 8];
const PIECES: usize = 48;

pub struct Grid {
    /// On the evenly divided plane, scaled to run from 0 to 1.
    pieces: Vec<Line>,
    /// The width over the height, where the system has equal scales.
    aspect: Option<f64>,
}

impl Grid {
    /// Leaves out the values that have no place.
    pub fn of(system: &System) -> Self {
        let mut ends = Vec::new();
        for (axis, parts) in PARTS.into_iter().enumerate() {
            for part in 0..=parts {
                let place = |piece: usize| {
                    let mut shares = [piece as f64 / PIECES as f64; 2];
                    shares[axis] = part as f64 / parts as f64;
                    system.to_plane(system.within_range(shares)).ok()
                };
                let places: Vec<_> = (0..=PIECES).map(place).collect();
                ends.extend(places.windows(2).filter_map(|pair| Some([pair[0]?, pair[1]?])));
            }
        }
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| ends.iter().flatten().map(|place| place[axis]).reduce(pick).unwrap_or(0.0))
        };
        let (low, high) = (extreme(f64::min), extreme(f64::max));
        let spans = [0, 1].map(|axis| (high[axis] - low[axis]).clamp(f64::MIN_POSITIVE, f64::MAX));
        let scaled = |place: [f64; 2]| [0, 1].map(|axis| ((place[axis] - low[axis]) / spans[axis]).min(1.0));
        let pieces = ends
            .iter()
            .map(|pair| pair.map(scaled))
            .map(|[[x1, y1], [x2, y2]]| Line::new(x1, y1, x2, y2, Color::Reset));
        Self { pieces: pieces.collect(), aspect: system.definition.equal_scales.then(|| spans[0] / spans[1]) }
    }

    pub fn draw(&self, mut area: Rect, buffer: &mut Buffer) {
        if let Some(aspect) = self.aspect {
            // A cell is about twice as high as wide.
            let width = f64::from(area.width).min(2.0 * f64::from(area.height) * aspect);
            area = area
                .centered(Constraint::Length(width as u16), Constraint::Length((width / aspect / 2.0).round() as u16));
        }
        let canvas = Canvas::default().x_bounds([0.0, 1.0]).y_bounds([0.0, 1.0]);
        canvas.paint(|context| self.pieces.iter().for_each(|piece| context.draw(piece))).render(area, buffer);
    }
}
