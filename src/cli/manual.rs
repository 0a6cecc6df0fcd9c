//! `unplot completions` and `unplot manual`: the help, in the forms that shells and `man` read.

use std::io::{self};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::failure::Failure;
use super::writing;

pub const COMPLETION_EXAMPLES: &str = "Examples:
  unplot completions bash > ~/.local/share/bash-completion/completions/unplot
  unplot completions fish > ~/.config/fish/completions/unplot.fish
  source <(unplot completions zsh)";

pub const MANUAL_EXAMPLES: &str = "Examples:
  unplot manual | man -l -
  unplot manual > ~/.local/share/man/man1/unplot.1";

const ENDING: &str = r#".SH "EXIT STATUS"
0 if done, perhaps with warnings; 1 if it failed; 2 for wrong usage.
.SH FILES
Preferences, keys, profiles and libraries are in \fI$XDG_CONFIG_HOME/unplot\fR. None is needed.
"#;

pub fn print_completions(shell: Shell, mut program: Command) -> Result<(), Failure> {
    // Into memory first, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "unplot", &mut script);
    writing::write(None, &script)
}

pub fn print_page(program: Command) -> Result<(), Failure> {
    writing::print(&page(program).map_err(Failure::output)?)
}

/// One page for all subcommands, since `cargo install` has no place for many.
fn page(program: Command) -> io::Result<String> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let mut page = rendered(|out| Man::new(program.clone()).render_title(out))?;
    page += &rendered(|out| Man::new(program.clone()).render_name_section(out))?;
    page += &usage(&program)?;
    for subcommand in program.get_subcommands() {
        let about = rendered(|out| Man::new(subcommand.clone()).render_description_section(out))?;
        page += &about.replace(".SH DESCRIPTION", &format!(".SH \"UNPLOT {}\"", subcommand.get_name().to_uppercase()));
        page += &usage(subcommand)?.replace(".SH ", ".SS ");
    }
    Ok(page + ENDING)
}

fn usage(command: &Command) -> io::Result<String> {
    let man = Man::new(command.clone());
    let mut text = rendered(|out| man.render_synopsis_section(out).and_then(|()| man.render_options_section(out)))?;
    if command.get_after_help().is_some() {
        let examples = rendered(|out| man.render_extra_section(out))?;
        text += &(examples.replace(".SH EXTRA", ".PP\n.nf") + ".fi\n");
    }
    Ok(text)
}

fn rendered(render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    render(&mut bytes).map(|()| String::from_utf8_lossy(&bytes).into_owned())
}
