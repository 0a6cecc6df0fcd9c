use crossterm::event::MouseButton::{self, Left, Middle, Right};
use crossterm::event::{KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::with_points;
use crate::axes::{Axis, Value};
use crate::tui::dispatch::Input;
use crate::tui::tests::Driver;
use crate::tui::workbench::dump;

const PLAIN: KeyModifiers = KeyModifiers::NONE;

impl Driver {
    fn mouse(&mut self, kind: MouseEventKind, modifiers: KeyModifiers, cell: Position) -> &mut Self {
        self.app.input(Input::Mouse(MouseEvent { kind, column: cell.x, row: cell.y, modifiers }));
        self.settle()
    }

    fn drag(&mut self, button: MouseButton, modifiers: KeyModifiers, from: Position, to: Position) -> &mut Self {
        self.mouse(MouseEventKind::Down(button), modifiers, from);
        self.mouse(MouseEventKind::Drag(button), modifiers, to).mouse(MouseEventKind::Up(button), modifiers, to)
    }

    fn click(&mut self, button: MouseButton, cell: Position) -> &mut Self {
        self.mouse(MouseEventKind::Down(button), PLAIN, cell).mouse(MouseEventKind::Up(button), PLAIN, cell)
    }

    fn cell(&self, x: f64, y: f64) -> Position {
        self.app.viewport().cell_of(self.app.mapping().unwrap().pixel(Value { x, y }).unwrap()).unwrap()
    }

    fn place_of(&mut self, text: &str) -> Position {
        let screen = self.screen();
        let (row, start) =
            screen.lines().enumerate().find_map(|(row, it)| Some((row, it.split_once(text)?.0))).unwrap();
        Position::new(start.chars().count() as u16, row as u16)
    }

    fn whole_xs(&self) -> Vec<f64> {
        self.xs().into_iter().map(f64::round).collect()
    }
}

#[test]
fn clicks_add_and_drag_points() {
    let mut driver = with_points();
    let (first, free, far) = (driver.cell(2.0, 20.0), driver.cell(8.0, 90.0), driver.cell(1.0, 80.0));
    assert_eq!(driver.keys("S").click(Left, first).click(Left, free).xs(), [2.0, 6.0, 4.0]);
    assert_eq!(driver.click(Right, free).drag(Left, PLAIN, first, far).whole_xs(), [1.0, 6.0, 4.0, 8.0]);
    assert_eq!(driver.keys("u").whole_xs(), [2.0, 6.0, 4.0, 8.0]);
    assert_eq!(driver.keys("u").xs(), [2.0, 6.0, 4.0]);
}

#[test]
fn a_bar_is_pulled_out_of_a_point_and_then_made_asymmetric() {
    let mut driver = with_points();
    let [point, upper, lower, lowest] = [60.0, 80.0, 40.0, 20.0].map(|y| driver.cell(6.0, y));
    driver.keys("S").drag(Left, KeyModifiers::CONTROL, point, upper);
    let [Some(both), None] = driver.rows()[1].bar(Axis::Y) else { panic!("the bar is not symmetric") };
    driver.drag(Left, KeyModifiers::CONTROL, lower, lowest);
    let [up, down] = driver.rows()[1].errors(Axis::Y);
    assert!((both - 20.0).abs() < 5.0 && up == both && (down - 40.0).abs() < 5.0, "{both} {up} {down}");
}

#[test]
fn the_dump_gives_and_takes_points_and_hints() {
    let mut driver = with_points();
    let (home, first, free) = (driver.cell(8.0, 15.0), driver.cell(2.0, 20.0), driver.cell(8.0, 90.0));
    assert!(dump::area(&driver.keys("S").click(Middle, home).app).contains(home));
    insta::assert_snapshot!("dump", driver.screen());
    assert_eq!(driver.click(Left, home).xs(), [2.0, 6.0, 4.0]);
    assert_eq!(driver.drag(Left, PLAIN, home, free).drag(Left, PLAIN, first, home).whole_xs(), [6.0, 4.0, 8.0]);
    assert_eq!(driver.keys("P").drag(Left, PLAIN, home, first).app.series().marks.hints.len(), 1);
    assert!(driver.drag(Left, PLAIN, first, home).app.series().marks.hints.is_empty());
}

#[test]
fn the_wheel_zooms_at_the_pointer() {
    let mut driver = with_points();
    let cell = driver.cell(4.0, 60.0);
    let place = driver.app.viewport().pixel_of(cell);
    driver.mouse(MouseEventKind::ScrollUp, PLAIN, cell).mouse(MouseEventKind::ScrollUp, PLAIN, cell).sees("zoom 4x");
    assert_eq!(driver.app.viewport().cell_of(place), Some(cell));
}

#[test]
fn menus_tabs_and_preferences_take_clicks() {
    let mut driver = with_points();
    for text in ["Edit", "Preferences", "Mouse", "error bar"] {
        let cell = driver.place_of(text);
        driver.click(Left, cell);
    }
    let (row, ok) = (driver.place_of("error bar"), driver.place_of("OK ]"));
    driver.click(Right, row).sees("Right is taken from new_point_click").click(Left, ok);
    assert!(driver.read("config/preferences.ron").contains("error_bar_click: \"Right\""));
    let tab = driver.place_of(" Axes  Trace");
    driver.click(Left, tab).sees("quality");
    let reference = driver.place_of(" X2 10");
    driver.click(Left, reference).sees("reference X2 is at");
}
