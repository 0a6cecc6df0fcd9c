//! In a pane of tmux, whose part a script plays.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::pty::{Terminal, sample};

const QUESTION: &[u8] = b"\x1bPtmux;\x1b\x1b_Gi=31";

/// `facts` are what tmux says after the pane's device. They are in a file of that name.
fn in_pane(facts: &str) -> Terminal {
    let folder = tempfile::tempdir().unwrap();
    let (program, path) = (folder.path().join("tmux"), folder.path().to_string_lossy().into_owned());
    fs::write(&program, "#!/bin/sh\nread facts < facts\necho \"/dev/stdout,$facts\"\n").unwrap();
    fs::set_permissions(program, fs::Permissions::from_mode(0o755)).unwrap();
    fs::write(folder.path().join("facts"), facts).unwrap();
    Terminal::start_in(folder, &[&sample("example.ron")], &[("TMUX", "socket"), ("TMUX_PANE", "%1"), ("PATH", &path)])
}

fn has(terminal: &Terminal, bytes: &[u8]) -> bool {
    terminal.bytes.windows(bytes.len()).any(|window| window == bytes)
}

#[test]
fn an_idle_pane_asks_nothing_until_it_is_the_active_one() {
    let mut terminal = in_pane("0,1,1,1,external");
    assert!(!has(terminal.sees("Next:").send(":goto 10,20\r").sees("px 10.0,20.0"), QUESTION));
    fs::write(terminal.path("facts"), "1,1,1,1,external").unwrap();
    terminal.send("l").until("the question", |terminal| has(terminal, QUESTION));
}

#[test]
fn copying_goes_through_tmux_or_names_the_setting_in_its_way() {
    let mut terminal = in_pane("1,1,1,0,external");
    terminal.sees("Next:").send(":copy\r").sees("nothing was copied").sees("set-clipboard on");
    fs::write(terminal.path("facts"), "1,1,1,1,external").unwrap();
    assert!(has(terminal.send(":copy\r").sees("asked the terminal"), b"\x1bPtmux;\x1b\x1b]52;c;"));
}
