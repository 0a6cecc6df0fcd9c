//! `unplot sample`.

use std::path::PathBuf;

use super::failure::Failure;
use super::interface;
use crate::files;

const PICTURE: &[u8] = include_bytes!("../../samples/example.png");

const EXAMPLES: &str = "Examples:
  unplot sample              digitize it in the terminal
  unplot sample > data.csv   let unplot read it by itself";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Where to write the picture. No other file is replaced
    #[arg(default_value = "sample.png")]
    file: PathBuf,
    #[command(flatten)]
    interface: interface::Flags,
}

pub fn run(Arguments { file, interface }: Arguments) -> Result<(), Failure> {
    let failed = |cause: &str| {
        Failure::Failed(format!(
            "cannot write {}: {cause}; give another name, as in `unplot sample FILE`",
            file.display()
        ))
    };
    if file.symlink_metadata().is_err() {
        files::write_atomically(&file, PICTURE).map_err(|error| failed(&files::cause(&error)))?;
    } else if !files::read(&file, PICTURE.len() as u64).is_ok_and(|bytes| bytes == PICTURE) {
        return Err(failed("another file has that name"));
    }
    interface::run(Some(file), interface)
}
