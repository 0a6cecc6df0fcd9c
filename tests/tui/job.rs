//! The whole job, typed.

use std::fs::read_to_string;
use std::path::Path;

use crate::pty::{Terminal, sample};

/// The values of a CSV file of the example, in its pixels.
fn points(path: impl AsRef<Path>) -> Vec<(f64, f64)> {
    let text = read_to_string(path).unwrap();
    let pairs = text.lines().skip(1).map(|line| line.split_once(',').unwrap());
    pairs.map(|(x, y)| (66.0 * x.parse::<f64>().unwrap(), 4.4 * y.parse::<f64>().unwrap())).collect()
}

/// The exported points span the true curve and lie on it: within a pixel even where the other curve hides it.
fn assert_is_the_fast_loop(export: &Path) {
    let (truth, found) = (points(sample("example-true.csv")), points(export));
    let mut total = 0.0;
    for &(x, y) in &found {
        let after = truth.partition_point(|point| point.0 < x).clamp(1, truth.len() - 1);
        let ((x0, y0), (x1, y1)) = (truth[after - 1], truth[after]);
        let off = ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)).abs() / (x1 - x0).hypot(y1 - y0);
        assert!(off < 1.0, "{x},{y} is {off} px off");
        total += off;
    }
    assert!(total / (found.len() as f64) < 0.1, "the points are {total} px off in all");
    assert!(found.len() > 600 && (found[0].0 - truth[0].0).abs() < 2.0);
    assert!((found[found.len() - 1].0 - truth[truth.len() - 1].0).abs() < 2.0);
}

#[test]
fn the_fixed_commands_typed_in_one_burst_give_the_true_numbers() {
    let mut terminal = Terminal::start(&[&sample("example.png")]);
    terminal.sees("Next:").send(
        ":axes linear\r:goto 102,479\r:ref 1 0,0\r:goto 758,482\r:ref 2 10,0\r:goto 99,43\r:ref 3 0,100\r\
         :goto 135,411\r:start\r:goto 726,224\r:end\r:goto 266,120\r:color\r:trace\r:undo\r:redo\r\
         :export data.csv\r:write work.ron\r:quit\r",
    );
    assert!(terminal.is_restored().exit().success());
    assert_is_the_fast_loop(&terminal.path("data.csv"));
    assert!(read_to_string(terminal.path("work.ron")).unwrap().contains("ThreePoints"));
}

#[test]
fn the_keys_of_the_tutorial_give_the_true_numbers() {
    let table = include_str!("../../docs/tutorial.md").lines().skip_while(|line| !line.starts_with("| `"));
    let cells = table.map_while(|row| row.split('|').nth(1));
    let keys = cells.collect::<String>().replace("Enter", "\r").replace(['`', ' '], "");
    let mut terminal = Terminal::start(&[&sample("example.png")]);
    terminal.sees("Next:").send(&keys).sees("exported");
    assert_is_the_fast_loop(&terminal.path("example.csv"));
}

#[test]
fn the_screen_follows_a_resize() {
    let mut terminal = Terminal::start(&[&sample("example.png")]);
    let last_row = |terminal: &mut Terminal| terminal.emulator.screen().rows(0, 120).last().unwrap();
    terminal.sees("Next:").resize(120, 40).until("the last row", |terminal| last_row(terminal).contains("Next:"));
    terminal.resize(20, 5).sees("Enlarge").resize(80, 24).sees("Next:");
}

#[test]
fn a_file_that_cannot_be_opened_is_named() {
    let mut terminal = Terminal::start(&["absent.png"]);
    assert_eq!(terminal.sees("absent.png: no such file").is_restored().exit().exit_code(), 1);
}

#[test]
fn a_long_run_on_one_picture_shows_progress() {
    let host = Terminal::start(&["--version"]);
    // The picture never comes, so the run lasts however fast the machine is.
    let mut terminal = host.again_after("mkfifo pipe; exec <> pipe", &["auto", "-"]);
    terminal.sees("reading [").sees("0%");
}
