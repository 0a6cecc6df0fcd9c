//! Text from a file never steers the terminal.

use std::fs;

use crate::pty::{Terminal, sample};

/// Each would set the window's title, by the long and the short form of the sequence.
const TRAP: &str = "\u{1b}]0;taken\u{7}\u{9d}0;taken\u{7}";

fn is_harmless(terminal: &Terminal) -> bool {
    let written = String::from_utf8_lossy(&terminal.bytes);
    !written.contains("\u{1b}]0;") && !written.contains(['\u{9d}', '\u{7}'])
}

#[test]
fn names_warnings_code_and_cells_are_disarmed() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let project = fs::read_to_string(sample("example.ron")).unwrap().replace("series 1", TRAP).replace("axes 1", TRAP);
    let extras =
        format!("version: 1, warnings: [\"{TRAP}\"], text_form: (fields: (\"{TRAP}\", \" \", \"\", \"\", \"\")),");
    write("a.ron", &project.replace("version: 1,", &extras).replace("example.png", &sample("example.png")));
    write("lost.ron", &project.replace("example.png", TRAP));
    write("print.dtc", &format!("\"{TRAP}\";"));
    write("bad.dtc", &format!("1 + \"{TRAP}\" +;"));
    write("table.csv", &format!("x,y\n1,2\n2,{TRAP}\n"));
    let mut interface = Terminal::start_in(folder, &["a.ron"], &[]);
    interface.sees("Next").send(":warnings\r").sees("taken");
    assert!(is_harmless(&interface));

    let lines = [
        "export a.ron --format text",
        "export a.ron --format json",
        "check a.ron lost.ron",
        "check lost.ron --format json",
        "show a.ron",
        "dtc print.dtc",
        "dtc --format print.dtc",
        "dtc bad.dtc",
        "fit table.csv --model a*x --start a=1",
        "columns INPUT",
    ];
    for line in lines {
        let mut terminal = interface.again_after("exec < table.csv", &line.split(' ').collect::<Vec<_>>());
        terminal.until(line, |terminal| terminal.bytes.windows(5).any(|word| word == b"taken")).exit();
        assert!(is_harmless(&terminal), "{line}");
    }
}
