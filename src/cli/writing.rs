//! Writing to standard output or a file. Text from a file must not steer a terminal, but a pipe gets every byte.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use super::failure::Failure;
use crate::files;
use crate::text::printable;

pub fn print(text: &str) -> Result<(), Failure> {
    write(None, text.as_bytes())
}

/// Without a path, or to `-`, it goes to standard output.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
    write_with(path, &mut |out| out.write_all(bytes))
}

/// The same, for content that comes piece by piece.
pub fn write_with(
    path: Option<&Path>,
    produce: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let mut buffered = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        produce(&mut out).and_then(|()| out.flush())
    };
    if let Some(path) = path.filter(|path| path.as_os_str() != "-") {
        let written = files::write_atomically_with(path, |file| buffered(file));
        return written.map_err(|error| Failure::Failed(files::unwritable(path, &error)));
    }
    let mut out = io::stdout().lock();
    if !out.is_terminal() {
        return buffered(&mut out).map_err(Failure::output);
    }
    let mut bytes = Vec::new();
    buffered(&mut bytes).map_err(Failure::output)?;
    let text = printable(&String::from_utf8_lossy(&bytes).replace("\r\n", "\n"));
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::output)
}
