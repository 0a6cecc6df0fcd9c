//! From a project's link to its picture.

use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{DocumentError, PictureLink, Project};
use crate::picture::{Picture, PictureFile};
use crate::progress::Progress;

impl PictureLink {
    /// Keeps a copy of the file in the project.
    pub fn embed(&mut self, file: &PictureFile) {
        self.embedded = Some(BASE64_STANDARD.encode(&file.bytes).into());
    }
}

impl Project {
    pub fn picture_path(&self) -> &Path {
        Path::new(&self.picture.path)
    }

    pub fn picture_file(&self) -> Result<PictureFile, DocumentError> {
        let path = PathBuf::from(&self.picture.path);
        match self.picture.embedded.as_ref().map(|text| BASE64_STANDARD.decode(text.as_bytes())) {
            Some(Ok(bytes)) => Ok(PictureFile { path, bytes }),
            Some(Err(_)) => Err(DocumentError::Open { path, cause: "its copy in the project is damaged".into() }),
            None => Ok(PictureFile::read(&path)?),
        }
    }

    /// A warning if this is not the file that the marks were placed on. An imported project may not know.
    pub fn change_in(&self, file: &PictureFile) -> Option<String> {
        let has_changed = !self.picture.hash.is_empty() && file.hash() != self.picture.hash;
        has_changed.then(|| format!("{} has changed since the project was made on it", file.path.display()))
    }

    /// The picture before any step of preparation.
    pub fn original_picture(&self) -> Result<Picture, DocumentError> {
        Ok(self.picture_file()?.decode(&self.picture.selection)?)
    }

    /// The picture that the marks refer to.
    pub fn load_picture(&self) -> Result<Picture, DocumentError> {
        self.picture_in(&self.picture_file()?)
    }

    /// The same, from a file that has been read.
    pub fn picture_in(&self, file: &PictureFile) -> Result<Picture, DocumentError> {
        let prepared = self.prepared(file.decode(&self.picture.selection)?, &Progress::of_thread());
        prepared.map_err(|cause| DocumentError::Prepare { path: file.path.clone(), cause })
    }
}
