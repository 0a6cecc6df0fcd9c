use std::collections::HashSet;

use super::{CALIBRATE, Driver, MARK, assert_near, inputs};
use crate::geometry::Pixel;
use crate::tui::marks::Mark;
use crate::tui::view::Scene;

impl Driver {
    fn cursor(&self) -> Option<Pixel> {
        Some(self.app.aim.cursor)
    }

    /// The tag that a person would read off the screen for this place.
    fn tag_at(&mut self, x: f64, y: f64) -> String {
        let pins = Scene::of(&self.app).pins;
        let pin = pins.iter().find(|pin| pin.at.distance(Pixel::new(x, y)) < 3.0).expect("there is a tag");
        let cell = self.app.viewport().cell_of(pin.text_at).unwrap();
        assert!(pin.text.starts_with(self.frame()[cell].symbol()));
        pin.text.clone()
    }
}

#[test]
fn the_whole_job_takes_at_most_forty_keystrokes() {
    let mut driver = Driver::new();
    let (mut count, corner) = (0, (100.5, 480.5));
    let steps = [
        (corner, &[("x", "0"), ("y", "0")][..]),
        ((760.5, 480.5), &[("x", "10")]),
        ((100.5, 40.5), &[("y", "100")]),
        ((133.5, 410.5), &[("s", "")]),
        ((727.5, 225.3), &[("e", ""), ("t", ""), ("E<Enter>", "")]),
    ];
    for ((x, y), actions) in steps {
        let tag = driver.keys("g").tag_at(x, y);
        driver.keys(&tag);
        count += 1 + tag.len();
        for (keys, value) in actions {
            let enter = if value.is_empty() { "" } else { "<Enter>" };
            driver.keys(keys).keys(value).keys(enter);
            count += inputs(keys).len() + inputs(enter).len();
        }
    }
    assert!(count <= 40, "{count} keystrokes");
    for (mark, place) in
        [(Mark::X(0), corner), (Mark::Y(0), corner), (Mark::X(1), (760.5, 480.5)), (Mark::Y(1), (100.5, 40.5))]
    {
        assert_near(mark.place(&driver.app), place, 0.5);
    }
    assert!(std::fs::read_to_string(driver.path("example.csv")).unwrap().lines().count() > 600);
}

#[test]
fn the_cursor_moves_by_cells_pixels_and_tenths_and_stays_in_the_picture() {
    let mut driver = Driver::new();
    let cell = |driver: &Driver| driver.app.viewport().cell_of(driver.app.aim.cursor).map(|at| (at.x, at.y)).unwrap();
    let (x, y) = cell(&driver);
    assert_eq!(cell(driver.keys("l<Right>kLJ")), (x + 10, y + 3));
    assert_near(driver.keys("G10,20<Enter><Ctrl-Right>fjLflk").cursor(), (19.1, 20.9), 1e-9);
    assert_near(driver.keys("fHHKK").cursor(), (0.0, 0.0), 0.0);
    driver.keys("G900,1<Enter>").sees("outside the picture");
}

#[test]
fn the_cursor_goes_to_a_value_hops_to_ink_and_slides_along_it() {
    let mut driver = Driver::new();
    driver.keys("V").sees("not calibrated").keys(CALIBRATE);
    assert_near(driver.keys("V2.5,95<Enter>").cursor(), (265.5, 62.5), 0.2);
    assert_near(driver.keys("W").cursor(), (265.5, 119.2), 0.6);
    assert!(driver.keys("}").sees("#d62728").app.aim.cursor.y > 200.0);
    assert_near(driver.keys("{").cursor(), (265.5, 119.2), 1.5);
    assert_near(driver.keys("{{{").cursor(), (133.5, 410.5), 2.5);
    driver.keys("G500,100<Enter>]").sees("no curve here");
}

#[test]
fn a_rough_mark_snaps_and_says_to_what_unless_snapping_is_off() {
    let mut driver = Driver::new();
    driver.keys("G232,480<Enter>lx").sees("snapped to the tick").keys("2<Enter>").sees("on tick");
    let picture = driver.app.picture.clone().unwrap();
    let tick = (228..238).min_by_key(|&column| picture.picture().color(column, 483).luma()).unwrap();
    assert_near(Mark::X(0).place(&driver.app), (f64::from(tick) + 0.5, 480.5), 0.3);
    driver.keys("G500,380<Enter>lx").sees("Warning: found nothing to snap to").keys("<Esc>");
    assert_near(Mark::X(1).place(&driver.keys("SG362,478<Enter>x4<Enter>").sees("snap off").app), (362.0, 478.0), 0.0);
}

#[test]
fn a_mark_is_found_picked_up_nudged_and_dropped() {
    let mut driver = Driver::new();
    let before = Mark::Y(0).place(&driver.keys(CALIBRATE).app).unwrap();
    driver.keys("G400,200<Enter>m").sees("no mark at the cursor").keys("'''").sees("reference Y1 is at");
    assert!(driver.keys("mffll<Enter>").app.wake_at().is_none());
    assert_near(Mark::Y(0).place(&driver.app), (before.x + 0.2, before.y), 1e-9);
    assert_eq!(Mark::X(0).place(&driver.app), Some(before));
}

#[test]
fn a_zoomed_view_follows_the_cursor_and_shows_where_it_is() {
    let mut driver = Driver::new();
    assert!(!driver.screen().contains('═'));
    driver.keys("++").sees("zoom 4x").sees("─═").sees("═─");
    for key in ["L", "J", "<Home>", "<PageUp>"] {
        let viewport = driver.keys(&key.repeat(30)).app.viewport();
        assert!(viewport.cell_of(driver.app.aim.cursor).is_some());
    }
    assert_near(Some(driver.app.viewport().origin), (0.0, 0.0), 1e-6);
    driver.keys("0").sees("whole");
}

#[test]
fn the_loupe_shows_the_pictures_own_pixels() {
    let mut driver = Driver::new();
    driver.keys("G266,119<Enter>");
    let (frame, picture) = (driver.frame(), driver.app.picture.clone().unwrap());
    let cells = driver.app.areas().loupe.inner(ratatui::layout::Margin::new(1, 1)).positions();
    let shown: HashSet<_> = cells.flat_map(|at| [frame[at].fg, frame[at].bg]).collect();
    for row in 117..122 {
        assert!(shown.contains(&crate::tui::theme::rgb(picture.picture().color(258, row))), "row {row}");
    }
}

#[test]
fn the_grid_runs_through_the_ticks() {
    let mut driver = Driver::new();
    driver.keys("#").sees("no grid yet").keys(CALIBRATE).keys("#");
    let strokes = Scene::of(&driver.app).strokes;
    assert!(strokes.iter().any(|line| line.points.iter().all(|at| (at.x - 232.5).abs() < 0.3)));
    assert!(strokes.iter().any(|line| line.points.iter().all(|at| (at.y - 128.5).abs() < 0.3)));
}

#[test]
fn every_mode_of_cells_shows_the_figure_with_its_marks_and_true_proportions() {
    let mut driver = Driver::new();
    let viewport = driver.keys(MARK).keys("t:set colors none<Enter>").app.viewport();
    assert!((viewport.cell.y / viewport.cell.x - 2.0).abs() < 1e-9);
    for mode in ["half-blocks", "quadrants", "sextants", "braille", "ascii"] {
        let frame = driver.keys(&format!(":display {mode}<Enter>")).frame();
        let at = |x, y| frame[viewport.cell_of(Pixel::new(x, y)).unwrap()].symbol();
        assert_eq!([at(133.5, 410.5), at(266.0, 119.0), at(500.0, 100.0)], ["S", "*", " "], "{mode}");
        assert!((150..750).step_by(10).all(|x| at(x.into(), 40.5) != " "), "the frame has a hole in {mode}");
    }
}
