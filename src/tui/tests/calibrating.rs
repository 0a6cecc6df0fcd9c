use super::{CALIBRATE, Driver};

#[test]
fn four_references_give_values_at_the_cursor() {
    let mut driver = Driver::new();
    driver.sees("a tick of the X axis").keys(CALIBRATE).sees("██████████ good").sees("the curve's start");
    driver.keys("G430.5,260.5<Enter>").sees(" x 5  y 50 ");
}

#[test]
fn three_references_and_a_log_axis() {
    let mut driver = Driver::new();
    driver.keys("G100.5,480.5<Enter>10,1<Enter>G760.5,480.5<Enter>210,1<Enter>G100.5,40.5<Enter>30,10000<Enter>");
    driver.keys("alogy<Enter>G430.5,260.5<Enter>").sees(" x 5  y 100 ");
}

#[test]
fn bad_references_are_explained() {
    let mut driver = Driver::new();
    driver.keys(":set snap off<Enter>").keys(CALIBRATE);
    driver.keys(":axes logy<Enter>").sees("log axis").sees("░░░░░░░░░░ none").keys("u");
    driver.keys(":goto 101,480<Enter>:y-ref 2 100<Enter>").sees("too close together");
    driver.keys(":goto 500,480.5<Enter>:y-ref 2 100<Enter>").sees("on one line").sees("correct a reference");
    driver.keys(":x-ref 4 1<Enter>").sees("from 1 to 3").keys(":axes nonsense<Enter>").sees("no axes system");
}

#[test]
fn a_prompt_that_is_cancelled_or_wrongly_answered_places_nothing() {
    let mut driver = Driver::new();
    driver.keys("x5<Esc>15<Enter>").sees("is not two values").sees("X,Y at R1: 5").keys("<Esc>");
    assert!(!driver.app.document.is_modified());
}

#[test]
fn undo_and_redo_name_their_step() {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys("u").sees("undone: place reference Y2").sees("a far tick of the Y axis");
    driver.keys("U").sees("good").keys("uuuuu").sees("nothing to undo");
    assert!(!driver.app.document.is_modified());
}

#[test]
fn a_typed_date_makes_an_axis_of_dates() {
    let mut driver = Driver::new();
    driver.keys(":goto 100.5,480.5<Enter>x07/06/2009 00:36<Enter>").sees("Value at X1");
    driver.keys("<Esc>x2009-06-07 00:36<Enter>");
    assert_eq!(driver.app.calibration().x_translator, "datetime");
}

#[test]
fn further_references_and_a_gap_break_an_axis() {
    let mut driver = Driver::new();
    let value = |driver: &Driver, x| driver.app.mapping().unwrap().value(crate::geometry::Pixel::new(x, 99.0)).ok();
    driver.keys(":set snap off<Enter>").keys(CALIBRATE).keys(":goto 300.5,480.5<Enter>:x-ref 3 1<Enter>");
    driver.keys(":goto 560.5,480.5<Enter>:x-ref 4 9<Enter>").sees("X4 9").sees("reference X4 is 9");
    assert!(value(&driver, 400.5).is_none());
    driver.keys(":goto 420,480<Enter>:x-gap<Enter>").sees("other edge").keys(":goto 440,480<Enter>:x-gap<Enter>");
    assert!((value(&driver, 400.5).unwrap().x - 1.5).abs() < 1e-9 && value(&driver, 430.0).is_none());
    driver.keys(":set grid on<Enter>:x-gap none<Enter>:goto 560.5,480.5<Enter><Delete>");
    assert!(driver.app.calibration().x_refs.len() == 3 && value(&driver, 430.0).is_some());
}

#[test]
fn a_reference_that_its_label_contradicts_is_corrected_or_accepted_by_one_key() {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys(":y-ref 2 1000<Enter>").sees("the label there reads 100").sees("poor");
    driver.keys("!v").sees("good");
    assert_eq!(driver.app.calibration().y_refs[1].value, "100");
    driver.keys(":y-ref 2 373<Enter>:goto 100.5,480.5<Enter>:y-ref 1 273<Enter>");
    assert_eq!(driver.app.project().queue().len(), 2);
    driver.keys("!y").keys(":goto 100.5,480.5<Enter>:x-ref 1 0.0<Enter>");
    assert!(driver.app.project().queue().is_empty());
}
