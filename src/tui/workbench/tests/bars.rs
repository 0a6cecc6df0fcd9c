use super::with_points;
use crate::axes::Axis;
use crate::project::End;
use crate::tui::tests::{CALIBRATE, Driver};
use crate::tui::workbench::points;

#[test]
fn the_export_has_as_many_values_as_the_bars_need() {
    let mut driver = with_points();
    assert_eq!(driver.keys(":error-bar 5<Enter>").csv(), "x,y,e1\n2,20,0\n6,60,0\n4,50,5\n");
    assert_eq!(driver.keys("p:error-bar 3,1<Enter>").csv(), "x,y,e1,e2\n2,20,0,0\n6,60,3,1\n4,50,5,5\n");
    assert_eq!(driver.keys(":error-bar symmetric<Enter>").csv(), "x,y,e1\n2,20,0\n6,60,2\n4,50,5\n");
    driver.keys(":select all<Enter>:error-bar none<Enter>:x-error-bar 0.5<Enter>");
    assert_eq!(driver.csv(), "x,y,xe1\n2,20,0.5\n6,60,0.5\n4,50,0.5\n");
    driver.keys(":error-bar -1<Enter>").sees("cannot be -1");
}

#[test]
fn a_bar_follows_the_cursor_in_one_step_of_undo() {
    let mut driver = with_points();
    let bar = |driver: &Driver| driver.rows()[2].bar(Axis::Y).map(|error| error.map(f64::round));
    driver.keys("SYV4,60<Enter>aV4,30<Enter>");
    insta::assert_snapshot!("error_bar", driver.screen());
    assert_eq!(bar(driver.keys("<Enter>")), [Some(10.0), Some(20.0)]);
    assert_eq!(bar(driver.keys("Ykkk<Esc>")), [Some(10.0), Some(20.0)]);
    assert_eq!(bar(driver.keys("Ys<Enter>")), [Some(15.0), None]);
    assert_eq!(bar(driver.keys("Y<Delete>")), [None, None]);
    assert_eq!(bar(driver.keys("uuu")), [None, None]);
    assert_eq!(driver.xs().len(), 3);
}

#[test]
fn on_a_log_axis_a_bar_is_symmetric_in_value() {
    let mut driver = Driver::new();
    driver.keys(&CALIBRATE.replace(":y-ref 1 0", ":y-ref 1 1")).keys(":axes logy<Enter>:point 5,10<Enter>");
    assert_eq!(driver.keys(":error-bar 8<Enter>").csv(), "x,y,e1\n5,10,8\n");
    let (point, mapping) = (points::present(&driver.app).unwrap().1, driver.app.mapping().unwrap());
    let lower = mapping.value(point.end(Axis::Y, End::Lower, &mapping).unwrap()).unwrap();
    assert!((lower.y - 2.0).abs() < 1e-6);
    assert_eq!(driver.keys(":error-bar 30<Enter>").csv(), "x,y,e1\n5,10,30\n");
    driver.keys(":error-bar 1,30<Enter>").sees("have no place");
}

#[test]
fn on_polar_axes_a_bar_is_an_arc_across_the_wrap() {
    let mut driver = Driver::new();
    driver.keys("S:axes polar-deg<Enter>:goto 600,300<Enter>:ref 1 2,0<Enter>:goto 400,100<Enter>:ref 2 2,90<Enter>");
    driver.keys(":goto 200,300<Enter>:ref 3 2,180<Enter>:point 1,350<Enter>:error-bar 25,40<Enter>");
    assert_eq!(driver.keys(":x-error-bar 0.25<Enter>").csv(), "x,y,e1,e2,xe1\n1,350,25,40,0.25\n");
    let (point, mapping) = (points::present(&driver.app).unwrap().1, driver.app.mapping().unwrap());
    let arc = point.arm(Axis::Y, End::Upper, &mapping);
    assert!(arc.len() > 4 && arc.iter().all(|&at| (mapping.value(at).unwrap().x - 1.0).abs() < 1e-6));
    driver.keys(":error-bar 200<Enter>").sees("have no place");
}

#[test]
fn turning_the_axis_around_exchanges_the_errors() {
    let mut driver = with_points();
    driver.keys(":error-bar 3,1<Enter>:find Y2<Enter>:y-ref 2 -100<Enter>");
    assert!(driver.csv().ends_with("4,-50,1,3\n"), "{}", driver.csv());
}

#[test]
fn a_placed_or_moved_point_takes_its_bar_from_the_picture() {
    // Markers at (300.5, 260.5) and (500.5, 260.5), on bars of so many pixels up and down.
    let is_ink = |x: i32, y: i32| {
        [(300, 88, 44), (500, 22, 66)].into_iter().any(|(middle, up, down)| {
            let (dx, dy) = (x - middle, y - 260);
            dx * dx + dy * dy <= 30
                || (dx == 0 || dx.abs() <= 5 && [-up, down].contains(&dy)) && (-up..=down).contains(&dy)
        })
    };
    let mut driver = Driver::new();
    let picture = image::GrayImage::from_fn(800, 560, |x, y| [if is_ink(x as i32, y as i32) { 0 } else { 255 }].into());
    picture.save(driver.path("bars.png")).unwrap();
    let bar = |driver: &Driver| driver.rows()[0].bar(Axis::Y).map(|error| error.map(f64::round));
    driver.keys(":open bars.png<Enter>").keys(CALIBRATE).keys(":set error-tracing asymmetric<Enter>");
    assert_eq!(bar(driver.keys(":goto 303,258<Enter>*")), [Some(20.0), Some(10.0)]);
    assert_eq!(bar(driver.keys(":set error-tracing max<Enter>mG498,262<Enter><Enter>")), [Some(15.0), None]);
    assert_eq!(bar(driver.keys("u")), [Some(20.0), Some(10.0)]);
    driver.keys(":goto 650,100<Enter>*").sees("no error bar is seen");
}
