//! Tests that type keys into each pane of the workbench.

mod bars;
mod keeping;
mod menus;
mod mouse;
mod points;
mod preferences;
mod series;

use crate::project::Row;
use crate::tui::tests::{CALIBRATE, Driver};

/// Calibrated, in braille so that snapshots show the picture, with points at (2, 20), (6, 60) and (4, 50).
fn with_points() -> Driver {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys(":set display braille<Enter>:point 2,20<Enter>:point 6,60<Enter>:point 4,50<Enter>");
    driver
}

impl Driver {
    fn rows(&self) -> Vec<Row> {
        self.app.project().rows_of(self.app.series()).unwrap().0
    }

    fn xs(&self) -> Vec<f64> {
        self.rows().iter().map(|row| row.value.x).collect()
    }

    fn csv(&self) -> String {
        let project = self.app.project();
        String::from_utf8(crate::formats::Format::Csv.render(project, &project.table().unwrap()).unwrap()).unwrap()
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}
