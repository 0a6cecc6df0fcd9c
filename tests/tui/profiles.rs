//! A profile that was saved in the interface serves the command line.

use std::process::Command;

use crate::pty::{Terminal, sample};

#[test]
fn a_profile_calibrates_other_runs() {
    let mut terminal = Terminal::start(&[&sample("example.png")]);
    terminal.sees("Next:").send(":goto 100,480\rx0\ry0\r:goto 760,480\rx10\r:goto 100,40\ry100\r:choose output=4\r");
    assert!(terminal.send(":profile-save lab\r:quit!\r").exit().success());
    terminal.again(&[&sample("example.png"), "--profile", "lab"]).sees("loaded the profile lab").sees("curve's start");

    let trace = |picture: &str, profile: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_unplot"));
        command.env_clear().env("HOME", terminal.path(""));
        command.args(["trace", picture, "--start", "133.5,410.5", "--end", "727.5,225.3", "--profile", profile]);
        let output = command.output().unwrap();
        (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let (status, text) = trace(&sample("example.png"), "lab");
    let xs: Vec<_> = text.lines().filter_map(|line| line.split(',').next()).collect();
    assert_eq!((status, xs), (Some(0), vec!["x", "4", "8"]));
    let other = terminal.path("other.png");
    image::RgbImage::new(900, 600).save(&other).unwrap();
    let (status, text) = trace(other.to_str().unwrap(), "lab");
    assert!(status == Some(1) && text.contains("for a picture of 800 by 560"), "{text}");
    let (status, text) = trace(&sample("example.png"), "lob");
    assert!(status == Some(2) && text.contains("there is no profile `lob`; there are lab"), "{text}");
}
