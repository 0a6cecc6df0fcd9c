//! `unplot relink`.

use std::path::{Path, PathBuf};

use super::batch::inputs;
use super::failure::{Failure, tell};
use crate::formats;

const EXAMPLES: &str = "Examples:
  unplot relink figure.ron                    look beside the project
  unplot relink figure.ron scans/figure.png
  unplot relink projects/ scans/              find the picture of each project in a folder";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A project, or a folder of them
    project: PathBuf,
    /// The picture, or a folder to look for it in [default: the project's folder]
    picture: Option<PathBuf>,
    /// Take a picture that is not the very file that the marks were placed on. They stay at their pixels
    #[arg(long)]
    accept_changed: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for input in inputs::own_projects(std::slice::from_ref(&arguments.project)) {
        match input.file().and_then(|path| relink(path, &arguments)) {
            Ok(done) => super::writing::print(&format!("{}: {done}\n", input.path.display()))?,
            Err(Failure::Failed(cause)) => {
                tell("error", &format!("{}: {cause}", input.path.display()));
                outcome = Err(Failure::Reported);
            }
            Err(failure) => return Err(failure),
        }
    }
    outcome
}

/// Says what was done.
fn relink(path: &Path, arguments: &Arguments) -> Result<String, Failure> {
    let mut document = formats::open(path).map_err(Failure::failed)?;
    if document.origin().is_some() {
        return Err(Failure::failed("another program's project is never changed: put its picture beside it"));
    }
    let own_folder = crate::files::folder_of(path);
    let found = document.project().seek_picture(arguments.picture.as_deref(), own_folder);
    let found = found.map_err(|cause| Failure::Failed(format!("{cause}: name it after the project")))?;
    let Some(found) = found else { return Ok("its picture is embedded".into()) };
    let candidate = document.project().consider_picture(&found).map_err(Failure::failed)?;
    match &candidate.difference {
        Some(difference) if arguments.accept_changed => tell("warning", difference),
        Some(difference) => return Err(Failure::Failed(format!("{difference}: give --accept-changed to take it"))),
        None => {}
    }
    document.history.amend(|project| project.relink(&candidate));
    if !document.is_modified() && document.picture_moved_from().is_none() {
        return Ok("its picture is in place".into());
    }
    document.save_as(path).map_err(Failure::failed)?;
    let here = Path::new(".").canonicalize().unwrap_or_default();
    Ok(format!("linked to {}", found.strip_prefix(here).unwrap_or(&found).display()))
}
