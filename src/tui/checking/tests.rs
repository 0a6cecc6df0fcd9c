use std::fs;

use crate::tui::tests::{Driver, sample};

/// On a project whose picture is gone.
fn lost() -> Driver {
    let text = fs::read_to_string(sample("example.ron")).unwrap();
    let mut driver = Driver::start(None, &[("example.ron", &text)]);
    fs::create_dir_all(driver.path("far/away")).unwrap();
    fs::rename(driver.path("example.png"), driver.path("far/away/it.png")).unwrap();
    driver.restart("example.ron", None);
    driver
}

#[test]
fn a_lost_picture_is_asked_for_and_linked() {
    let mut driver = lost();
    driver.sees("the picture is missing").keys(":check<Enter>").sees("1 error").keys("<Esc>");
    driver.keys(":relink<Enter>").sees("example.png was not found").keys("far/away<Enter>").sees("linked to");
    assert!(driver.app.picture.is_some() && driver.app.document.is_modified());
    driver.keys(":check<Enter>").sees("ok, 1 series").sees("it.png, 800 x 560, unchanged");
}

#[test]
fn another_picture_is_taken_only_after_a_question_and_can_be_undone() {
    let mut driver = lost();
    image::RgbImage::new(40, 30).save(driver.path("other.png")).unwrap();
    driver.keys(":relink other.png<Enter>").sees("takes it").keys("n");
    assert!(driver.app.picture.is_none() && !driver.app.document.is_modified());
    driver.keys(":relink other.png<Enter>y");
    assert_eq!((driver.app.project().picture.size.width, driver.app.project().warnings.len()), (40, 1));
    assert!(!driver.keys("u").app.document.is_modified());
}
