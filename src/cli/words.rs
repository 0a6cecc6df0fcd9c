//! `unplot words`.

use std::path::PathBuf;
use std::sync::Arc;

use super::failure::Failure;
use super::meter::metered;
use super::picture::{PICTURE_HELP, PictureFlags};
use super::writing::write_with;
use crate::detect::{Figure, transcript};
use crate::geometry::Region;

const EXAMPLES: &str = "Examples:
  unplot words figure.png                          each line of text, with its middle
  unplot words figure.png --within 10,10:200,60    all that a region holds, as one phrase";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[arg(help = PICTURE_HELP)]
    picture: PathBuf,
    /// Give one row for each such rectangle or polygon, which is empty if it holds no text
    #[arg(long, value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    within: Vec<Region>,
    #[command(flatten)]
    source: PictureFlags,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let (_, picture) = arguments.source.open(&arguments.picture, |_| Ok(()))?;
    let figure = Figure::new(Arc::new(picture));
    let rows =
        metered("reading", |progress| transcript(&figure, &arguments.within, progress)).map_err(Failure::failed)?;
    write_with(None, &mut |out| {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(["text", "px", "py", "sureness"])?;
        for row in &rows {
            let numbers = [(row.at.x, 1), (row.at.y, 1), (row.sureness, 2)];
            let cells =
                numbers.map(|(it, digits)| if row.text.is_empty() { String::new() } else { format!("{it:.digits$}") });
            table.write_record([&row.text].into_iter().chain(&cells))?;
        }
        table.flush()
    })
}
