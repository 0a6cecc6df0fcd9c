//! A project together with its files.

use std::io::Read;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use xxhash_rust::xxh3::xxh3_64;

use super::{History, PictureLink, Project, storage};
use crate::picture::{Picture, PictureError, PictureFile};
use crate::{files, text};

#[derive(Debug, thiserror::Error)]
pub enum DocumentError {
    #[error("cannot open {}: {cause}", path.display())]
    Open { path: PathBuf, cause: String },
    #[error("cannot save {}: {cause}", path.display())]
    Save { path: PathBuf, cause: String },
    #[error(transparent)]
    Picture(#[from] PictureError),
}

pub struct Document {
    pub history: History,
    /// The project's own file, once it has one.
    path: Option<PathBuf>,
    /// The project as last opened or saved.
    saved: Project,
    /// A hash of its file's text at that time.
    stamp: Option<u64>,
}

/// A document with its picture.
pub struct Loaded {
    pub document: Document,
    /// An error for a project whose picture is missing: its points can still be exported.
    pub picture: Result<Picture, DocumentError>,
    pub warning: Option<String>,
}

impl Document {
    fn new(project: Project, path: Option<PathBuf>) -> Self {
        Self { saved: project.clone(), history: History::new(project), path, stamp: None }
    }

    /// A document on no picture.
    pub fn blank() -> Self {
        Self::new(Project::new(PictureLink::default()), None)
    }

    /// Whether the file holds a project, as opposed to a picture. Told by the content.
    pub fn is_project(path: &Path) -> bool {
        let mut start = Vec::new();
        let read = files::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
        read.is_ok() && storage::looks_like_project(&text::decode(&start))
    }

    /// Opens a project with its picture, or starts a project on a picture.
    pub fn load(path: &Path) -> Result<Loaded, DocumentError> {
        if !Self::is_project(path) {
            let (document, picture) = Self::for_picture(path)?;
            return Ok(Loaded { document, picture: Ok(picture), warning: None });
        }
        let document = Self::open(path)?;
        let file = document.picture_file();
        let warning = file.as_ref().ok().and_then(|file| document.change_in(file));
        Ok(Loaded { picture: file.and_then(|file| Ok(file.decode()?)), document, warning })
    }

    pub fn for_picture(path: &Path) -> Result<(Self, Picture), DocumentError> {
        let file = PictureFile::read(path)?;
        let picture = file.decode()?;
        let path = absolute(path).to_string_lossy().into_owned();
        let link = PictureLink { path, hash: file.hash(), size: picture.size(), embedded: None };
        Ok((Self::new(Project::new(link), None), picture))
    }

    /// Opens a project, and leaves its picture alone.
    pub fn open(path: &Path) -> Result<Self, DocumentError> {
        let failed = |cause| DocumentError::Open { path: path.to_owned(), cause };
        let text = files::read_text(path).map_err(|error| failed(files::cause(&error)))?;
        if !storage::looks_like_project(&text) {
            return Err(failed("it is not an unplot project".into()));
        }
        let mut project = storage::from_text(&text).map_err(failed)?;
        let picture = real_folder_of(path).join(project.picture.path.replace('\\', "/"));
        project.picture.path = absolute(&picture).to_string_lossy().into_owned();
        Ok(Self { stamp: Some(xxh3_64(text.as_bytes())), ..Self::new(project, Some(path.to_owned())) })
    }

    pub fn project(&self) -> &Project {
        self.history.project()
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn picture_path(&self) -> &Path {
        Path::new(&self.project().picture.path)
    }

    pub fn is_modified(&self) -> bool {
        *self.project() != self.saved
    }

    /// Makes a change that belongs to opening: it is no step of undo, and no unsaved work.
    pub fn start_with(&mut self, change: impl FnOnce(&mut Project)) {
        let was_modified = self.is_modified();
        self.history.amend(change);
        if !was_modified {
            self.saved = self.project().clone();
        }
    }

    /// Differs after each save that changed the file.
    pub fn stamp(&self) -> Option<u64> {
        self.stamp
    }

    /// Whether something else has written the project's file since it was opened or saved.
    pub fn has_changed_on_disk(&self) -> bool {
        let text = self.path().and_then(|path| files::read_text(path).ok());
        text.is_some_and(|text| Some(xxh3_64(text.as_bytes())) != self.stamp)
    }

    fn picture_file(&self) -> Result<PictureFile, DocumentError> {
        let path = self.picture_path().to_owned();
        match self.project().picture.embedded.as_ref().map(|text| BASE64_STANDARD.decode(text.as_bytes())) {
            Some(Ok(bytes)) => Ok(PictureFile { path, bytes }),
            Some(Err(_)) => Err(DocumentError::Open { path, cause: "its copy in the project is damaged".into() }),
            None => Ok(PictureFile::read(&path)?),
        }
    }

    fn change_in(&self, file: &PictureFile) -> Option<String> {
        let changed = file.hash() != self.project().picture.hash;
        changed.then(|| format!("{} has changed since the project was made on it", file.path.display()))
    }

    /// A warning if the picture is there, but is no longer the one that the marks were placed on.
    pub fn picture_change(&self) -> Option<String> {
        self.change_in(&self.picture_file().ok()?)
    }

    /// Puts a copy of the picture in the project.
    pub fn embed_picture(&mut self) -> Result<(), DocumentError> {
        let text = BASE64_STANDARD.encode(self.picture_file()?.bytes);
        self.history.edit("embed the picture", |project| project.picture.embedded = Some(text.into()));
        Ok(())
    }

    /// Refuses a path that leads to the picture or to the project, which data must not replace.
    pub fn guard_export(&self, path: &Path) -> Result<(), DocumentError> {
        refuse_same(path, self.picture_path(), "picture")?;
        self.path().map_or(Ok(()), |own| refuse_same(path, own, "project"))
    }

    pub fn save_as(&mut self, path: &Path) -> Result<(), DocumentError> {
        refuse_same(path, self.picture_path(), "picture")?;
        let failed = |cause| DocumentError::Save { path: path.to_owned(), cause };
        let mut stored = self.project().clone();
        if let Some(relative) = pathdiff::diff_paths(self.picture_path(), real_folder_of(path)) {
            stored.picture.path = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        }
        let text = storage::to_text(&stored).map_err(failed)?;
        files::write_atomically(path, text.as_bytes()).map_err(|error| failed(files::cause(&error)))?;
        self.path = Some(path.to_owned());
        (self.saved, self.stamp) = (self.project().clone(), Some(xxh3_64(text.as_bytes())));
        Ok(())
    }
}

fn refuse_same(path: &Path, precious: &Path, what: &str) -> Result<(), DocumentError> {
    match (path.canonicalize(), precious.canonicalize()) {
        (Ok(a), Ok(b)) if a == b => {
            Err(DocumentError::Save { path: path.to_owned(), cause: format!("that is the {what} itself") })
        }
        _ => Ok(()),
    }
}

/// The folder in which a project's file really lies, behind any symbolic links.
fn real_folder_of(path: &Path) -> PathBuf {
    files::folder_of(&path.canonicalize().unwrap_or_else(|_| absolute(path))).to_owned()
}

/// With links and `..` in its folders resolved, as far as they exist.
fn absolute(path: &Path) -> PathBuf {
    match (files::folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
    }
}
