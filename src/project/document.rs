//! A project together with its files.

use std::io::Read;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use super::{History, PictureLink, Project, relink, storage};
use crate::picture::{Picture, PictureError, PictureFile, Selection};
use crate::{files, text};

#[derive(Debug, thiserror::Error)]
pub enum DocumentError {
    #[error("cannot open {}: {cause}", path.display())]
    Open { path: PathBuf, cause: String },
    #[error("cannot save {}: {cause}", path.display())]
    Save { path: PathBuf, cause: String },
    #[error("cannot prepare {}: {cause}", path.display())]
    Prepare { path: PathBuf, cause: String },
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
    /// The file of another program that it was made from.
    origin: Option<PathBuf>,
    /// Where its file says that the picture is, if that was found elsewhere.
    picture_moved_from: Option<PathBuf>,
}

/// A document with its picture.
pub struct Loaded {
    pub document: Document,
    /// An error for a project whose picture is missing: its points can still be exported.
    pub picture: Result<Picture, DocumentError>,
    pub warning: Option<String>,
}

impl Loaded {
    /// Starts a project on a picture.
    pub fn for_picture(path: &Path, wish: Selection) -> Result<Self, DocumentError> {
        Self::for_file(&PictureFile::read(path)?, wish)
    }

    pub fn for_file(file: &PictureFile, wish: Selection) -> Result<Self, DocumentError> {
        let (document, picture) = Document::for_file(file, wish)?;
        let warning = document.project().warnings.first().map(ToString::to_string);
        Ok(Self { document, picture: Ok(picture), warning })
    }
}

impl Document {
    fn new(project: Project, path: Option<PathBuf>) -> Self {
        Self {
            saved: project.clone(),
            history: History::new(project),
            path,
            stamp: None,
            origin: None,
            picture_moved_from: None,
        }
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

    /// A project that was read from another program's file at `origin`, which saving never replaces.
    pub fn imported(project: Project, origin: &Path) -> Self {
        Self { origin: Some(origin.to_owned()), ..Self::new(project, None) }
    }

    pub fn origin(&self) -> Option<&Path> {
        self.origin.as_deref()
    }

    pub fn with_picture(self) -> Loaded {
        let (project, file) = (self.project(), self.project().picture_file());
        let warning = file.as_ref().ok().and_then(|file| project.change_in(file));
        Loaded { picture: file.and_then(|file| project.picture_in(&file)), document: self, warning }
    }

    /// Starts a project on a picture.
    pub fn for_file(file: &PictureFile, wish: Selection) -> Result<(Self, Picture), DocumentError> {
        let (picture, selection, doubt, caption) = file.select(wish)?;
        let path = absolute(&file.path).to_string_lossy().into_owned();
        let link = PictureLink { path, hash: file.hash(), size: picture.size(), selection, caption, embedded: None };
        Ok((
            Self::new(Project { warnings: Vec::from_iter(doubt.map(Into::into)), ..Project::new(link) }, None),
            picture,
        ))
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
        let picture_moved_from = relink::find_moved(&project.picture, &real_folder_of(path)).map(|found| {
            std::mem::replace(&mut project.picture.path, absolute(&found).to_string_lossy().into_owned()).into()
        });
        Ok(Self {
            stamp: Some(xxh3_64(text.as_bytes())),
            picture_moved_from,
            ..Self::new(project, Some(path.to_owned()))
        })
    }

    pub fn project(&self) -> &Project {
        self.history.project()
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn picture_path(&self) -> &Path {
        self.project().picture_path()
    }

    pub fn picture_moved_from(&self) -> Option<&Path> {
        self.picture_moved_from.as_deref()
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

    /// A warning if the picture is there, but is no longer the one that the marks were placed on.
    pub fn picture_change(&self) -> Option<String> {
        self.project().change_in(&self.project().picture_file().ok()?)
    }

    /// Puts a copy of the picture in the project.
    pub fn embed_picture(&mut self) -> Result<(), DocumentError> {
        let file = self.project().picture_file()?;
        self.history.edit("embed the picture", |project| project.picture.embed(&file));
        Ok(())
    }

    /// Refuses a path that leads to the picture or to the project, which data must not replace.
    pub fn guard_export(&self, path: &Path) -> Result<(), DocumentError> {
        self.guard_sources(path)?;
        self.path().map_or(Ok(()), |own| refuse_same(path, own, "project"))
    }

    fn guard_sources(&self, path: &Path) -> Result<(), DocumentError> {
        self.origin().map_or(Ok(()), |origin| refuse_same(path, origin, "imported project"))?;
        refuse_same(path, self.picture_path(), "picture")
    }

    pub fn save_as(&mut self, path: &Path) -> Result<(), DocumentError> {
        self.save(path, false).map(drop)
    }

    /// Saves where nobody can be asked. Another project there may hold corrections, so it is kept, and this says where.
    pub fn save_keeping_old(&mut self, path: &Path) -> Result<Option<String>, DocumentError> {
        let copy = self.save(path, true)?;
        Ok(copy.map(|copy| format!("replaced {}, and kept the old file as {}", path.display(), copy.display())))
    }

    fn save(&mut self, path: &Path, keeps_old: bool) -> Result<Option<PathBuf>, DocumentError> {
        self.guard_sources(path)?;
        let failed = |cause| DocumentError::Save { path: path.to_owned(), cause };
        let mut stored = self.project().clone();
        if let Some(relative) = pathdiff::diff_paths(self.picture_path(), real_folder_of(path)) {
            stored.picture.path = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        }
        let text = storage::to_text(&stored).map_err(failed)?;
        let copy = if keeps_old { files::keep_old(path, text.as_bytes()) } else { Ok(None) };
        let copy = copy.map_err(|error| failed(format!("the old file cannot be kept: {}", files::cause(&error))))?;
        files::write_atomically(path, text.as_bytes()).map_err(|error| failed(files::cause(&error)))?;
        (self.path, self.picture_moved_from) = (Some(path.to_owned()), None);
        (self.saved, self.stamp) = (self.project().clone(), Some(xxh3_64(text.as_bytes())));
        Ok(copy)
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
pub fn absolute(path: &Path) -> PathBuf {
    match (files::folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
    }
}
