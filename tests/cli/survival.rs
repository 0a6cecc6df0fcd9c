//! `unplot survival`.

use crate::desk::{Desk, in_repository};

/// Ten pixels are a month, and 400 all patients.
const TRIAL: &str = r#"(
  version: 2,
  picture: (path: "trial.png", hash: "", size: (width: 500, height: 500)),
  calibrations: [(
    x_refs: ((at: (0, 400), value: "0"), (at: (400, 400), value: "40")),
    y_refs: ((at: (0, 400), value: "0"), (at: (0, 0), value: "100%")),
  )],
  series: [
    (name: "Drug, 5 mg", kind: Steps, at_risk: [(0, 4), (20, 2)], data: Points([
      (at: (0, 0)), (at: (50, 100)), (at: (120, 100), more: (censored: true)), (at: (250, 250)), (at: (300, 250)),
    ])),
    (name: "Placebo", kind: Steps, data: Points([(at: (0, 0)), (at: (80, 200)), (at: (160, 400))])),
  ],
)"#;

#[test]
fn each_arm_gives_its_patients_and_its_median() {
    let desk = Desk::new();
    desk.write("trial.ron", TRIAL);
    let own = desk.run(&["survival", "trial.ron", "--series", "1"]);
    let rows = ["5,1", "12,0", "25,1", "30,0"].map(|row| format!("\"Drug, 5 mg\",{row}\n")).concat();
    assert_eq!(own.out, format!("series,time,event\n{rows}"), "{}", own.errors);
    assert!(own.errors.contains("4 patients, 2 events, median 25; the rebuilt curve is 0.0000 from"), "{}", own.errors);
    desk.run(&["survival", "trial.ron", "--at-risk", "0=4,20=2", "--at-risk", "0=2,10=1", "-o", "both.json"]);
    let both: serde_json::Value = serde_json::from_str(&desk.read("both.json")).unwrap();
    assert_eq!(
        both["series"][1]["patients"],
        serde_json::json!([{"time": 8.0, "event": 1}, {"time": 16.0, "event": 1}])
    );
    assert_eq!(both["series"][1]["report"]["median"], 8.0);
}

#[test]
fn the_numbers_at_risk_are_read_from_the_figure() {
    let (desk, figure) = (Desk::new(), in_repository("tests/cli/cases/kinds/kaplan-meier-table/figure.png"));
    let read: serde_json::Value = serde_json::from_str(&desk.run(&["auto", &figure, "--format", "json"]).out).unwrap();
    let control = read["series"].as_array().unwrap().iter().find(|it| it["name"] == "Control").unwrap();
    let table = control["at_risk"].as_array().unwrap().iter().map(|it| format!("{}={}", it["time"], it["count"]));
    assert_eq!(Vec::from_iter(table).join(","), "0.0=28,6.0=24,12.0=19,18.0=15,24.0=12,30.0=10,36.0=0");
    let rebuilt = desk.run(&["survival", &figure]);
    assert!(rebuilt.errors.contains("Treated: 32 patients, 9 events"), "{}", rebuilt.errors);
    assert_eq!(rebuilt.out.lines().count(), 1 + 32 + 28);
}

#[test]
fn what_is_missing_or_cannot_be_true_is_named() {
    let desk = Desk::new();
    desk.write("trial.ron", TRIAL);
    let refusal = |status, more: &[&str]| desk.failure(status, &[&["survival", "trial.ron"], more].concat());
    assert!(refusal(2, &[]).contains("`Placebo` has no numbers at risk"));
    assert!(refusal(2, &["--at-risk", "0=4"]).contains("once for each arm"));
    assert!(refusal(2, &["--at-risk", "0=4,10=5"]).contains("between 0 and 10"));
    assert!(refusal(2, &["-o", "out.png"]).contains("csv, tsv or json"));
    assert!(refusal(1, &["--series", "Placebo", "--at-risk", "0=40,10=35"]).contains("Placebo: between 0 and 10"));
}
