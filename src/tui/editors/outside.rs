//! Editing in the person's own editor.

use std::path::Path;
use std::process::Command;

use crate::files;
use crate::tui::app::Outcome;

/// Lets the person's editor change the text. `editor` is a line for the shell, which may hold arguments.
pub fn edit_outside(editor: &str, text: &str) -> Outcome<String> {
    // Closed, since Windows lets no editor replace a file that is open.
    let path = tempfile::Builder::new().prefix("unplot-").suffix(".dtc").tempfile()?.into_temp_path();
    std::fs::write(&path, format!("{text}\n"))?;
    let status = in_shell(editor, &path).status()?;
    if !status.success() {
        return Err(format!("`{editor}` ended with {status}, so the text is as it was").into());
    }
    Ok(files::read_text(&path)?)
}

#[cfg(not(windows))]
fn in_shell(line: &str, file: &Path) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("{line} \"$1\"")).arg("sh").arg(file);
    command
}

#[cfg(windows)]
fn in_shell(line: &str, file: &Path) -> Command {
    use std::os::windows::process::CommandExt;
    // With /S, cmd takes off the outer quotes and leaves all others.
    let mut command = Command::new("cmd");
    command.raw_arg(format!("/S /C \"{line} \"{}\"\"", file.display()));
    command
}

pub fn users_editor() -> String {
    let set = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty()));
    set.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.into())
}
