//! Scripts on a project with a calibration from 0 to 10 and from 0 to 100.

use super::*;
use crate::axes::{Axis, AxisReference};
use crate::geometry::{Pixel, Size};
use crate::project::{Data, PictureLink, Point, Project};

struct Desk {
    project: Project,
    session: Session,
    printer: Printer,
}

impl Desk {
    /// Its series is y = 10 x at 1, 2 and 3.
    fn new() -> Self {
        let mut project = Project::new(PictureLink { size: Size { width: 600, height: 600 }, ..Default::default() });
        let reference =
            |(x, y, value): (f64, f64, &str)| AxisReference { at: Some(Pixel::new(x, y)), value: value.into() };
        project.calibrations[0].x_refs = [(50.0, 550.0, "0"), (550.0, 550.0, "10")].map(reference).into();
        project.calibrations[0].y_refs = [(50.0, 550.0, "0"), (50.0, 50.0, "100")].map(reference).into();
        let point = |x: f64| Point::new(Pixel::new(50.0 + 50.0 * x, 550.0 - 50.0 * x));
        project.series[0].data = Data::Points([1.0, 2.0, 3.0].map(point).into_iter().collect());
        Self { session: Session::new(&project.environment()), project, printer: Printer::default() }
    }

    /// Gives all that is printed by now.
    fn act(&mut self, deed: Deed) -> String {
        let situation = Situation {
            project: self.project.clone(),
            series: 0,
            cursor: Pixel::new(300.0, 50.0),
            measured: Vec::new(),
        };
        if let Ok(project) = self.session.act(deed, situation, &self.printer) {
            self.project = project;
        }
        self.printer.lines().iter().map(|line| line.text.clone()).collect::<Vec<_>>().join("\n")
    }

    fn enter(&mut self, code: &str) -> String {
        self.printer.lines().clear();
        self.act(Deed::Enter(code.into()))
    }

    fn run(&mut self, text: &str) -> String {
        self.act(Deed::RunPage { name: "p".into(), text: text.into() })
    }

    fn set(&mut self, index: usize, number: f64) -> String {
        let mut controls = self.session.board.controls.clone();
        controls[index].setting.set_number(number);
        self.act(Deed::Turn(controls))
    }

    /// The last point of each plot.
    fn ends(&self, place: Place) -> Vec<[f64; 2]> {
        let plots = self.session.board.plots(place).into_iter().flat_map(|plots| &plots.all);
        plots.map(|plot| plot.points[plot.points.len() - 1]).collect()
    }
}

#[test]
fn scripts_see_the_series_and_the_calibration() {
    let mut desk = Desk::new();
    assert_eq!(
        desk.enter("s = series(1); [s.name, s.y, seriesNames()]"),
        r#"["series 1", [10.0, 20.0, 30.0], ["series 1"]]"#
    );
    assert_eq!(desk.enter("map(toValue(cursor()) + toPixel([1, 10]), v => (int) round(v))"), "[5, 100, 100, 500]");
    assert_eq!((desk.enter("range(100);"), desk.enter("print(ans[0], \"\\033\")")), ("".into(), "5 \u{fffd}".into()));
    assert!(desk.enter("range(100)").ends_with("10, … 100 in all]"));
    assert!(desk.enter("series(\"none\")").contains("there is no series `none`"));
}

#[test]
fn a_new_series_keeps_its_values_and_the_doubts_of_its_source() {
    let mut desk = Desk::new();
    desk.project.series[0].warnings.push("a doubt".into());
    desk.enter("addSeries(\"copy\", smooth(series()), [1, 2, 3])");
    let numbers = desk.project.numbers_of(&desk.project.series[1]).unwrap();
    assert_eq!(
        (numbers.along(Axis::Y), &numbers.errors(Axis::Y).unwrap()[0]),
        (vec![10.0, 20.0, 30.0], &vec![1.0, 2.0, 3.0])
    );
    assert_eq!((numbers.warnings, desk.project.calibrations.len()), (vec!["a doubt".to_owned()], 1));
    for y in ["[1.5e-9, 2.25e-9, 4e-9]", "[-50000.0, 2.0, 70000.0]"] {
        assert!(desk.enter(&format!("addSeries(\"copy\", [1, 2, 3], {y})")).contains("axes of its own"));
        assert_eq!((desk.enter("series(\"copy\").y").as_str(), desk.project.calibrations.len()), (y, 2));
    }
    desk.enter("addSeries(\"copy\", [5], [50])");
    assert_eq!((desk.project.series.len(), desk.project.calibrations.len()), (2, 1));
}

#[test]
fn a_script_cannot_replace_measured_points_and_leaves_nothing_if_it_fails() {
    let mut desk = Desk::new();
    let before = desk.project.clone();
    assert!(desk.enter("addSeries(\"series 1\", [1], [1])").contains("holds points from the picture"));
    assert!(desk.enter("addSeries(\"new\", [1], [1]); 1 / 0").contains("division by zero"));
    assert_eq!(desk.project, before);
}

#[test]
fn a_page_follows_its_controls_and_its_output_is_replaced() {
    let mut desk = Desk::new();
    let page = "a = 9; slider(\"a\", 0, 5, 2); checkbox(\"more\"); print(10 / a); plot(x => a * x, 0, 1); if(more) overlay(\"a * x\");";
    assert_eq!((desk.run(page).as_str(), desk.ends(Place::Pane)), ("5.0", vec![[1.0, 2.0]]));
    assert_eq!((desk.set(0, 4.0).as_str(), desk.ends(Place::Pane)), ("2.5", vec![[1.0, 4.0]]));
    desk.set(1, 1.0);
    assert!((desk.ends(Place::Figure)[0][1] - 40.0).abs() < 1e-9);
    assert!(desk.set(0, 0.0).contains("division by zero (page p, line 1") && desk.ends(Place::Pane).is_empty());
    assert_eq!((desk.enter("a = 5;").as_str(), desk.ends(Place::Pane)), ("2.0", vec![[1.0, 5.0]]));
    desk.set(1, 0.0);
    assert!(desk.ends(Place::Figure).is_empty());
    desk.enter("clear()");
    assert!(desk.session.board.is_empty());
}

#[test]
fn plots_of_the_console_follow_controls_that_come_later() {
    let mut desk = Desk::new();
    desk.enter("k = 1; plot(series()); plot(x => k * x)");
    desk.enter("slider(\"k\", 0, 20); button(\"double\", () => k *= 2)");
    desk.set(0, 7.0);
    assert_eq!(desk.ends(Place::Pane), [[3.0, 30.0], [3.0, 21.0]]);
    desk.enter("for(i in 1..3000) range(500);");
    desk.act(Deed::Press(desk.session.board.controls[1].clone()));
    assert_eq!((desk.ends(Place::Pane)[1], desk.session.board.controls[0].setting.number()), ([3.0, 42.0], Some(14.0)));
}

#[test]
fn a_function_has_gaps_and_one_without_any_value_fails() {
    let mut desk = Desk::new();
    assert_eq!(desk.enter("plot(sqrt, -1, 1)"), "");
    let points = &desk.session.board.plots(Place::Pane).unwrap().all[0].points;
    assert_eq!(points.iter().filter(|point| point[1].is_nan()).count(), 250);
    assert!(desk.enter("plot(x => nothing)").contains("nothing not defined"));
    assert!(desk.enter("for(;;) plot([1, 2])").contains("20 plots"));
}

#[test]
fn a_changed_library_counts_at_once() {
    let mut desk = Desk::new();
    for value in ["1", "2"] {
        let program = crate::dtc::Program::parse("", &format!("function mine() {{ return {value}; }}")).unwrap();
        let library = crate::axes::Library::from_code(&program, &desk.project.environment()).unwrap();
        desk.project.surroundings.set_library(library.into());
        assert_eq!(desk.enter("mine()"), value);
    }
}

#[test]
fn a_path_is_measured_in_pixels_and_in_values() {
    let project = Desk::new().project;
    let figure = Figure::of(&project, &project.series[0]).unwrap();
    let path = [(50.0, 550.0), (200.0, 550.0), (200.0, 350.0), (100.0, 590.0)].map(|(x, y)| Pixel::new(x, y));
    let text = |path| {
        measures(path, Some(&figure)).into_iter().map(|(name, value)| format!("{name} {value};")).collect::<String>()
    };
    for wanted in ["step 200.00 px;", "heading 90.00°;", "length 350.00 px;", "area 15000 px²;", "dy 40;", "area 60;"]
    {
        assert!(text(&path[..3]).contains(wanted), "{}", text(&path[..3]));
    }
    assert!(text(&path).contains("sides cross"));
}
