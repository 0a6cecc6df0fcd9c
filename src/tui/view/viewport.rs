//! Which part of the picture lies under which cell.

use ratatui::layout::{Margin, Position, Rect};

use crate::geometry::Pixel;
use crate::picture::Window;
use crate::tui::app::App;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub area: Rect,
    /// The place at the top-left corner of the area.
    pub origin: Pixel,
    /// The width and height of a cell, in the picture's pixels.
    pub cell: Pixel,
}

impl Viewport {
    pub fn around(center: Pixel, area: Rect, cell: Pixel) -> Self {
        let cornered = Self { area, origin: center, cell };
        Self { origin: center - cornered.extent() * 0.5, ..cornered }
    }

    /// The width and height of all that it shows.
    pub fn extent(&self) -> Pixel {
        Pixel::new(self.cell.x * f64::from(self.area.width), self.cell.y * f64::from(self.area.height))
    }

    pub fn center(&self) -> Pixel {
        self.origin + self.extent() * 0.5
    }

    /// How many cells a place is from the corner.
    pub fn in_cells(&self, at: Pixel) -> (f64, f64) {
        ((at.x - self.origin.x) / self.cell.x, (at.y - self.origin.y) / self.cell.y)
    }

    pub fn cell_of(&self, at: Pixel) -> Option<Position> {
        let (x, y) = self.in_cells(at);
        // The picture's own far edge is in the last cell.
        let index = |at: f64, count: u16| {
            (count > 0 && (-1e-6..f64::from(count) + 1e-6).contains(&at)).then(|| (at as u16).min(count - 1))
        };
        Some(Position::new(self.area.x + index(x, self.area.width)?, self.area.y + index(y, self.area.height)?))
    }

    /// The place in the middle of a cell.
    pub fn pixel_of(&self, cell: Position) -> Pixel {
        let offset = |at: u16, first: u16| f64::from(at) - f64::from(first) + 0.5;
        self.origin + Pixel::new(offset(cell.x, self.area.x) * self.cell.x, offset(cell.y, self.area.y) * self.cell.y)
    }

    /// With so many samples across and down each cell.
    pub fn window(&self, (across, down): (u16, u16)) -> Window {
        Window {
            origin: self.origin,
            step: Pixel::new(self.cell.x / f64::from(across), self.cell.y / f64::from(down)),
            columns: u32::from(self.area.width) * u32::from(across),
            rows: u32::from(self.area.height) * u32::from(down),
        }
    }
}

impl App {
    /// The width and height of the picture.
    pub fn extent(&self) -> Pixel {
        let size = self.picture.as_ref().map_or(self.project().picture.size, |pyramid| pyramid.picture().size());
        Pixel::new(size.width.max(1).into(), size.height.max(1).into())
    }

    /// The picture's pane. Each step of zoom doubles the size at which the whole picture fits.
    pub fn viewport(&self) -> Viewport {
        let (area, whole) = (self.areas().picture.inner(Margin::new(1, 1)), self.extent());
        let (columns, rows) = (f64::from(area.width.max(1)), f64::from(area.height.max(1)));
        let aspect = self.abilities.cell_aspect();
        let width = (whole.x / columns).max(whole.y / rows / aspect) / 2_f64.powi(self.aim.zoom);
        let kept_inside = |center: f64, shown: f64, whole: f64| {
            if shown >= whole { whole / 2.0 } else { center.min(whole - shown / 2.0).max(shown / 2.0) }
        };
        let center = Pixel::new(
            kept_inside(self.aim.center.x, width * columns, whole.x),
            kept_inside(self.aim.center.y, width * aspect * rows, whole.y),
        );
        Viewport::around(center, area, Pixel::new(width, width * aspect))
    }
}
