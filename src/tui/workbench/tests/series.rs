use super::with_points;

#[test]
fn series_are_added_named_hidden_and_deleted() {
    let mut driver = with_points();
    driver.keys("<Ctrl-n>:point 1,90<Enter>$rseries 1<Enter>").sees("is taken").keys("<Ctrl-u>peak<Enter>kh");
    insta::assert_snapshot!("series", driver.screen());
    assert_eq!(driver.csv(), "series,x,y\nseries 1,2,20\nseries 1,6,60\nseries 1,4,50\npeak,1,90\n");
    assert_eq!(driver.keys("d<Esc>").csv(), "x,y\n1,90\n");
    assert_eq!(driver.keys("u:series peak<Enter>)").xs(), [2.0, 6.0, 4.0]);
    driver.keys(":series-color red<Enter>").sees("not a colour").keys(":series-color #102030<Enter>");
    assert_eq!(driver.app.series().mark_color, "#102030".parse().ok());
    driver.keys(":series-delete<Enter>:series-delete<Enter>E").sees("no points yet");
}

#[test]
fn a_second_y_axis_leaves_the_first_series_alone() {
    let mut driver = with_points();
    driver.keys(":second-y-axis right<Enter>").sees("a tick of the Y axis");
    driver.keys(":goto 100.5,480.5<Enter>y0<Enter>:goto 100.5,40.5<Enter>y1<Enter>:point 3,0.5<Enter>%");
    insta::assert_snapshot!("calibrations", driver.screen());
    assert!(driver.csv().ends_with("series 1,4,50\nseries 2,3,0.5\n"));
    driver.keys("d").sees("`series 2` uses it").keys("k<Enter>").sees("values have changed");
    assert!(driver.keys(":calibration-delete right<Enter>").csv().ends_with("series 2,3,50\n"));
    driver.keys(":calibration-new<Enter>").sees("a tick of the X axis");
}
