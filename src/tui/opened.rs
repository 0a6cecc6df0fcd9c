//! Reading a file for the interface.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::app::Outcome;
use crate::picture::{Figure, PictureFile, Pyramid, Selection};
use crate::project::{Document, DocumentError, Loaded};

/// A file, read and ready to show.
pub struct Opened {
    pub file: PathBuf,
    pub document: Document,
    pub picture: Option<Arc<Pyramid>>,
    pub warning: Option<String>,
    /// What else the file holds, if no part of it was asked for.
    pub choices: Vec<Figure>,
}

impl Opened {
    pub fn read(path: &Path, wish: Selection) -> Outcome<Self> {
        if Document::is_project(path)
            && let Ok(document) = Document::open(path)
            && !document.project().prepare.code.is_empty()
        {
            // Steps may be slow, so they run once it shows, as a job that Esc stops.
            let warning = document.picture_change();
            return Ok(Self { file: path.to_owned(), warning, document, picture: None, choices: Vec::new() });
        }
        let is_plain = |wish: &Selection| *wish == Selection::default();
        Self::choosing(path, wish, |wish| {
            if is_plain(&wish) { crate::formats::load(path) } else { Loaded::for_picture(path, wish) }
        })
    }

    /// Starts a project on a file that has been read. One that cannot be read again is embedded.
    pub fn part_of(file: &PictureFile, wish: Selection, is_embedded: bool) -> Outcome<Self> {
        Self::choosing(&file.path, wish, |wish| {
            let mut loaded = Loaded::for_file(file, wish)?;
            if is_embedded {
                loaded.document.start_with(|project| project.picture.embed(file));
            }
            Ok(loaded)
        })
    }

    /// Where the wish leaves a choice, the first is shown until it is made.
    fn choosing(
        path: &Path,
        wish: Selection,
        load: impl Fn(Selection) -> Result<Loaded, DocumentError>,
    ) -> Outcome<Self> {
        let (loaded, choices) = match load(wish) {
            Err(DocumentError::Picture(error)) if !error.choices.is_empty() => {
                (load(error.choices[0].selection())?, error.choices)
            }
            loaded => (loaded?, Vec::new()),
        };
        let (picture, warning) = match loaded.picture {
            Ok(picture) => (Some(Arc::new(Pyramid::new(Arc::new(picture)))), loaded.warning),
            Err(error) => (None, Some(format!("{error}; the points can still be exported"))),
        };
        Ok(Self { file: path.to_owned(), document: loaded.document, picture, warning, choices })
    }
}
