//! No work is lost to a hang-up, a kill or a full disk.

use std::fs;

use rustix::process::Signal;

use crate::pty::{Terminal, sample};

const WORK: &str = ":set snap off\r:goto 100,480\r:x-ref 1 0\r:y-ref 1 0\r:goto 760,480\r:x-ref 2 10\r\
    :goto 100,40\r:y-ref 2 100\r:goto 430,260\r:point\r:error-bar 7.5\r";

fn is_in_journal(terminal: &Terminal, text: &str) -> bool {
    let files = terminal.path(".local/state/unplot/recovery").read_dir().into_iter().flatten().flatten();
    let mut finished = files.filter(|file| file.path().extension().is_some());
    finished.any(|file| fs::read_to_string(file.path()).is_ok_and(|kept| kept.contains(text)))
}

fn recovers(mut ended: Terminal) {
    assert!(ended.exit().signal().is_some());
    let mut terminal = ended.again(&[&sample("example.png")]);
    terminal.sees("unsaved work").send(":goto 5,5\r:recover\r:export out.csv\r").sees("exported");
    assert_eq!(fs::read_to_string(terminal.path("out.csv")).unwrap(), "x,y,e1\n5,50,7.5\n");
    assert!(terminal.send(":wq work.ron\r").exit().success());
    assert!(!is_in_journal(&terminal, "version"));
}

#[test]
fn after_a_hang_up() {
    let mut terminal = Terminal::start(&[&sample("example.png")]);
    terminal.sees("Next:").send(WORK).sees("+/-7.5").signal(Signal::HUP);
    recovers(terminal);
}

#[test]
fn after_a_kill() {
    let mut terminal = Terminal::start(&[&sample("example.png")]);
    terminal.sees("Next:").send(WORK).until("the journal", |it| is_in_journal(it, "Symmetric")).signal(Signal::KILL);
    recovers(terminal);
}

/// A limit on the size of files makes a write fail halfway, as a full disk does.
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_and_the_work() {
    let mut first = Terminal::start(&[&sample("example.png")]);
    assert!(first.sees("Next:").send(WORK).send(":wq work.ron\r").exit().success());
    let old = fs::read(first.path("work.ron")).unwrap();
    let mut terminal = first.again_after("trap '' XFSZ; ulimit -f 1", &["work.ron"]);
    terminal.sees("Next:").send(":point 6,60\r:wq\r").sees("cannot save work.ron: file too large");
    assert_eq!(fs::read(terminal.path("work.ron")).unwrap(), old);
    // The journal fails too, in its own time, and that warning would share a message with the export's.
    terminal.sees("No autosave").send(":export out.csv\r").sees("exported 2 points");
}
