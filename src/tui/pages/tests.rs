//! Tests that choose a figure, and work on vector art.

use crate::tui::tests::{Driver, assert_near};

/// Two plots with captions, on a page of 600 by 800.
fn page() -> String {
    let figure = |number: u32, top: u32| {
        format!(
            "<g transform='translate(100 {top})' fill='none' stroke='#000'><rect width='300' height='200'/>\
             <path d='M101.37 200v5'/><path d='M20.3 150.7L150 {number}0L280.6 90.2' stroke='red'/></g>\
             <text x='100' y='{}' font-size='10'>Figure {number}: a peak</text>",
            top + 240
        )
    };
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='600' height='800'>{}{}</svg>",
        figure(1, 60),
        figure(2, 420)
    )
}

fn figure(driver: &Driver) -> Option<u32> {
    driver.app.project().picture.selection.figure
}

#[test]
fn a_page_of_several_figures_asks_which() {
    let mut driver = Driver::start(Some("page.svg"), &[("page.svg", &page())]);
    driver.sees("Choose a figure").sees("Figure 2: a peak").keys("<Down><Enter>");
    assert_eq!(figure(&driver), Some(2));
    driver.keys(":page 2<Enter>").sees("there is no page 2");
    driver.keys(":set snap off<Enter>:goto 50,50<Enter>s:figure 1<Enter>").sees("unsaved changes").keys("n");
    assert_eq!((figure(&driver), driver.app.series().marks.start), (Some(1), None));
}

#[test]
fn marks_snap_to_the_paths() {
    let mut driver = Driver::start(Some("page.svg"), &[("page.svg", &page())]);
    let area = driver.keys("<Enter>").app.project().picture.selection.area.unwrap();
    let place = |x: f64, y: f64| ((100.0 + x - area.left) * area.scale, (60.0 + y - area.top) * area.scale);
    let near = |(x, y): (f64, f64)| format!(":goto {},{}<Enter>", x.round() + 2.0, y.round() - 1.0);
    let (tick, tip) = (place(101.37, 200.0), place(20.3, 150.7));
    driver.keys(&format!("{}:x-ref 1 0<Enter>{}s", near(tick), near(tip)));
    assert_near(driver.app.calibration().x_refs[0].at, tick, 0.002);
    assert_near(driver.app.series().marks.start, tip, 0.002);
}

#[test]
fn one_key_goes_on_to_the_next_figure() {
    let mut driver = Driver::start(Some("page.svg"), &[("page.svg", &page())]);
    assert_eq!(figure(driver.keys("<Enter><Ctrl-f>")), Some(2));
    assert_eq!(driver.keys("<Ctrl-f>").sees("the last figure").app.project().picture.caption, "Figure 2: a peak");
}
