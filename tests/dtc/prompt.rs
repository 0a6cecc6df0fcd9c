//! The prompt of `unplot dtc`, in a terminal.

use std::io::{Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

#[test]
fn the_prompt_keeps_its_state_through_errors_and_interruptions() {
    let terminal = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_unplot"));
    command.args(["dtc", "--no-library", "--time-limit", "300"]);
    command.env("TERM", "xterm");
    let mut child = terminal.slave.spawn_command(command).unwrap();
    let (mut reader, mut writer) =
        (terminal.master.try_clone_reader().unwrap(), terminal.master.take_writer().unwrap());
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut byte = [0];
        while reader.read_exact(&mut byte).is_ok() && sender.send(char::from(byte[0])).is_ok() {}
    });
    let mut exchange = |typed: &str, awaited: &[&str]| {
        writer.write_all(typed.as_bytes()).unwrap();
        for text in awaited {
            let mut seen = String::new();
            while !seen.ends_with(text) {
                seen.push(
                    receiver.recv_timeout(Duration::from_secs(120)).unwrap_or_else(|_| panic!("no {text} in {seen:?}")),
                );
            }
        }
    };
    exchange("", &["dtc> "]);
    exchange("function f(a) {\rreturn a * day }\r1 / 0\r", &["...> ", "division by zero", "dtc> "]);
    exchange("setRuntime(300); message(6 * 7); for(;;);\r", &["message: 42"]);
    exchange("\x03", &["error: stopped", "dtc> "]);
    exchange("f(2)\r", &["172800000", "dtc> "]);
    exchange("\x04", &[]);
    assert!(child.wait().unwrap().success());
}
