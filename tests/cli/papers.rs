//! `unplot auto` on a paper: its panels, its regions and all its figures.

use serde_json::Value;

use crate::desk::Desk;

/// A plot from 0 to 3 and from 0 to 20, whose line rises to `peak`.
fn plot(left: u32, top: u32, peak: u32) -> String {
    let x_ticks = (0..4).map(|it: i32| {
        format!("<path d='M{0} 160v5' stroke='#000'/><text x='{1}' y='177'>{it}</text>", it * 60, it * 60 - 3)
    });
    let y_ticks = (0..5).map(|it| {
        format!(
            "<path d='M0 {0}h-5' stroke='#000'/><text x='-8' y='{1}' text-anchor='end'>{2}</text>",
            160 - it * 40,
            164 - it * 40,
            it * 5
        )
    });
    format!(
        "<g transform='translate({left} {top})' font-size='10'><rect width='180' height='160' fill='none' stroke='#000'/>\
         {}<path d='M12 140L50 110L90 {}L130 100L168 120' fill='none' stroke='red' stroke-width='1.5'/></g>",
        x_ticks.chain(y_ticks).collect::<String>(),
        160 - 8 * peak
    )
}

/// Two panels, a diagram and one more plot, each with a caption.
fn paper() -> Desk {
    let (desk, caption) =
        (Desk::new(), |top: u32, text: &str| format!("<text x='60' y='{top}' font-size='10'>{text}</text>"));
    let parts = [
        plot(70, 30, 12) + &plot(330, 30, 15),
        caption(
            235,
            "Figure 1. Two runs of the experiment, one on the left and one on the right, under like conditions",
        ),
        caption(247, "and at room temperature."),
        "<circle cx='150' cy='370' r='60' fill='none' stroke='#000'/>".into(),
        caption(460, "Figure 2. The vessel."),
        plot(70, 530, 18),
        caption(740, "Figure 3. A third run."),
    ];
    desk.write(
        "paper.svg",
        &format!("<svg xmlns='http://www.w3.org/2000/svg' width='600' height='800'>{}</svg>", parts.concat()),
    );
    desk
}

fn json(desk: &Desk, arguments: &[&str]) -> Value {
    let outcome = desk.run(&[&["auto", "paper.svg", "--format=json"], arguments].concat());
    serde_json::from_str(&outcome.out).expect(&outcome.errors)
}

/// Each series' panel and highest value.
fn peaks(answer: &Value) -> Vec<(&str, i64)> {
    let peak = |series: &Value| {
        series["points"].as_array().unwrap().iter().map(|it| it["y"].as_f64().unwrap().round() as i64).max()
    };
    answer["series"].as_array().unwrap().iter().map(|it| (it["panel"].as_str().unwrap(), peak(it).unwrap())).collect()
}

#[test]
fn a_panel_is_taken_by_its_number_or_by_a_region() {
    let desk = paper();
    let both = json(&desk, &["--figure=1"]);
    assert_eq!((peaks(&both), &both["warnings"]), (vec![("1", 12), ("2", 15)], &Value::Array(Vec::new())));
    assert_eq!(peaks(&json(&desk, &["--figure=1", "--panel=2"])), [("2", 15)]);
    let right_end = &both["calibrations"][0]["references"][1];
    assert_eq!((&right_end["axis"], right_end["value"].as_f64()), (&"x".into(), Some(3.0)));
    let region = format!("--region=0,0:{},9999", right_end["px"].as_f64().unwrap() + 20.0);
    assert_eq!(peaks(&json(&desk, &["--figure=1", &region])), [("1", 12)]);
    assert!(
        desk.failure(1, &["auto", "paper.svg", "--figure=1", "--panel=C"]).contains("no panel `C`; there are 1, 2")
    );
}

#[test]
fn every_figure_is_read_with_its_caption_and_saved_by_itself() {
    let desk = paper();
    let answer = json(&desk, &["--every-figure", "--save=paper.ron"]);
    assert_eq!(peaks(&answer), [("1", 12), ("2", 15), ("1", 18)]);
    let (first, last) = (&answer["series"][0], &answer["series"][2]);
    assert!(
        first["caption"].as_str().unwrap().ends_with("like conditions and at room temperature."),
        "{}",
        first["caption"]
    );
    assert_eq!(
        (&last["page"], &last["figure"], &last["caption"]),
        (&1.into(), &3.into(), &"Figure 3. A third run.".into())
    );
    assert!(answer["notes"].to_string().contains("figure 2: it is no chart"), "{}", answer["notes"]);
    let tidy = desk.output(&["export", "paper-p1-f3.ron", "--layout=tidy", "--points=at=1.5"]);
    assert!(tidy.lines().nth(1).unwrap().starts_with("paper.svg,1,3,1,series 1,curve,,1.5,18,"), "{tidy}");
    assert_eq!(desk.run(&["auto", "paper.svg", "--every-figure", "-o", "paper.xlsx"]).status, 0);
    let workbook = String::from_utf8_lossy(&std::fs::read(desk.path("paper.xlsx")).unwrap()).into_owned();
    // Two figures, the doubts, and the captions.
    assert!(workbook.contains("sheet4.xml") && !workbook.contains("sheet5.xml"));
}
