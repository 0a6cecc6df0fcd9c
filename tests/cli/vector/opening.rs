//! Pages and figures, and files that are damaged or hostile.

use std::fs;
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use tiff::encoder::{TiffEncoder, colortype::Gray8};

use super::files::{CURVE, LINEAR, assert_exact, auto, line_of_text, pdf, plot, polyline, series, svg};
use crate::desk::{Desk, in_repository};

const OTHER: [(f64, f64); 3] = [(1.0, 90.0), (5.0, 20.0), (9.0, 35.0)];

fn prose() -> String {
    (0..5).map(|row| line_of_text(700 - 14 * row, &"some running text ".repeat(5))).collect()
}

fn paper() -> String {
    let captions = line_of_text(460, "Figure 1: Rising.") + &line_of_text(100, "Figure 2: Falling.");
    pdf(&[prose(), plot(510, &CURVE) + &plot(150, &OTHER) + &captions], "")
}

#[test]
fn a_choice_is_named_and_never_made_silently() {
    let desk = Desk::new();
    desk.write("paper", &paper());
    let error = desk.failure(1, &["auto", "paper"]);
    assert!(error.contains("2 pages") && error.contains("--page 2 --figure 2 (Figure 2: Falling.)"), "{error}");
    assert!(desk.failure(1, &["auto", "paper", "--page", "2"]).contains("page 2 has 2 figures"));
    assert!(desk.failure(1, &["auto", "paper", "--page", "3"]).contains("there is no page 3"));
    assert!(desk.failure(1, &["auto", "paper", "--page", "2", "--figure", "3"]).contains("there is no figure 3"));
    assert!(desk.failure(2, &["auto", "paper", "--page", "0"]).contains("is not a page"));
}

#[test]
fn the_only_figure_of_a_paper_is_taken_with_a_warning() {
    let desk = Desk::new();
    desk.write("paper.pdf", &pdf(&[prose(), prose() + &plot(150, &CURVE)], ""));
    let answer = auto(&desk, &["paper.pdf"]);
    assert_exact(&series(&answer), &[&CURVE]);
    assert!(answer["warnings"][0].as_str().unwrap().contains("page 2 was taken"), "{answer}");
}

#[test]
fn a_project_keeps_the_part_of_the_page() {
    let desk = Desk::new();
    desk.write("paper.pdf", &paper());
    let answer = auto(&desk, &["paper.pdf", "--page", "2", "--figure", "2", "--save", "saved.ron"]);
    assert_exact(&series(&answer), &[&OTHER]);
    // The stored area decides, whatever the figure's number has become.
    desk.write(
        "renumbered.ron",
        &desk.read("saved.ron").replace("figure: 2", "figure: 1").replace("figure: Some(2)", "figure: Some(1)"),
    );
    assert!(desk.read("renumbered.ron") != desk.read("saved.ron") && desk.read("saved.ron").contains("scale"));
    let [saved, renumbered] = ["saved", "renumbered"].map(|name| {
        desk.output(&["export", &format!("{name}.ron"), "-o", &format!("{name}.png")]);
        fs::read(desk.path(&format!("{name}.png"))).unwrap()
    });
    assert!(saved == renumbered);
}

#[test]
fn each_page_of_a_tiff_is_a_picture() {
    let (desk, chart) = (Desk::new(), image::open(in_repository("samples/example.png")).unwrap().into_luma8());
    let mut encoder = TiffEncoder::new(fs::File::create(desk.path("scan.tif")).unwrap()).unwrap();
    encoder.write_image::<Gray8>(40, 30, &[255; 1200]).unwrap();
    encoder.write_image::<Gray8>(chart.width(), chart.height(), &chart).unwrap();
    assert!(desk.failure(1, &["auto", "scan.tif"]).contains("it has 2 pages"));
    assert!(desk.failure(1, &["auto", "scan.tif", "--page", "1"]).contains("no axes were found"));
    assert!(!series(&auto(&desk, &["scan.tif", "--page", "2"])).is_empty());
}

#[test]
fn a_packed_svg_opens() {
    let (desk, mut packer) = (Desk::new(), GzEncoder::new(Vec::new(), Compression::fast()));
    packer.write_all(svg(LINEAR, &polyline(&CURVE, "stroke='red'")).as_bytes()).unwrap();
    fs::write(desk.path("figure.svgz"), packer.finish().unwrap()).unwrap();
    assert_exact(&series(&auto(&desk, &["figure.svgz"])), &[&CURVE]);
}

#[test]
fn an_svg_loads_nothing_from_outside_itself() {
    let desk = Desk::new();
    desk.write("outside.svg", &svg(LINEAR, &format!("<g id='curve'>{}</g>", polyline(&OTHER, "stroke='blue'"))));
    desk.write("outside.css", "polyline { display: none }");
    let whole = desk.path("outside.svg");
    let links = format!(
        "<style>@import 'outside.css';</style><image href='outside.svg' width='400' height='270'/>\
         <image href='{}' width='400' height='270'/><use href='outside.svg#curve'/>",
        whole.display()
    );
    desk.write("figure.svg", &svg(LINEAR, &(polyline(&CURVE, "stroke='red'") + &links)));
    let answer = auto(&desk, &["figure.svg"]);
    assert_exact(&series(&answer), &[&CURVE]);
    assert!(answer["warnings"][0].as_str().unwrap().contains("not loaded"), "{answer}");

    desk.write("curve.xml", &polyline(&OTHER, "stroke='blue'"));
    desk.write("entity.svg", &format!("<!DOCTYPE svg [<!ENTITY curve SYSTEM 'curve.xml'>]>{}", svg(LINEAR, "&curve;")));
    assert!(desk.failure(1, &["auto", "entity.svg"]).contains("damaged"));
}

#[test]
fn damaged_and_hostile_files_are_errors() {
    let (desk, chart) = (Desk::new(), svg(LINEAR, ""));
    let laughs: String =
        (1..12).map(|it| format!("<!ENTITY e{it} '{}'>", format!("&e{};", it - 1).repeat(10))).collect();
    let files = [
        ("%PDF-1.4\n1 0 obj\n<</Type/Catalog".to_owned(), "cut short"),
        (pdf(&["[0.0001 0.0001] 0 d 0 0 m 9000 9000 l S".into()], ""), "beyond the limit"),
        (chart[..chart.len() / 2].to_owned(), "cut short"),
        (format!("<!DOCTYPE svg [<!ENTITY e0 'ha'>{laughs}]>{}", svg(LINEAR, "<text>&e11;</text>")), "damaged"),
        (svg(LINEAR, &("<g>".repeat(200_000) + &"</g>".repeat(200_000))), "too deeply"),
        (
            svg(
                LINEAR,
                "<pattern id='p' width='900' height='900'><rect width='5' height='5'/></pattern><rect width='90' height='90' fill='url(#p)'/>",
            ),
            "a pattern beyond",
        ),
    ];
    for (text, cause) in files {
        desk.write("bad", &text);
        let error = desk.failure(1, &["auto", "bad"]);
        assert!(error.contains(cause) && error.lines().count() == 1, "{error}");
    }
}

#[test]
fn a_form_that_draws_itself_ends() {
    let desk = Desk::new();
    desk.write("loop.pdf", &pdf(&[plot(300, &CURVE) + "/X Do"], "/X Do"));
    assert_exact(&series(&auto(&desk, &["loop.pdf"])), &[&CURVE]);
}
