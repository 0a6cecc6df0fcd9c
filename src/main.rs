use std::process::ExitCode;

fn main() -> ExitCode {
    unplot::run()
}
