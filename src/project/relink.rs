//! Finding a picture that has moved, and linking a project to it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::SystemTime;

use super::document::absolute;
use super::{DocumentError, PictureLink, Project};
use crate::geometry::Size;
use crate::picture::{Picture, PictureFile};
use crate::sequence::Order;

const EXTENSIONS: [&str; 11] = ["png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "pdf", "svg", "svgz"];
/// A search looks at so many entries of a folder, and reads so many bytes of them.
const MOST_ENTRIES: usize = 20_000;
const MOST_BYTES: u64 = 1 << 30;

/// A file as it was at one time: its path, length and date.
type Version = (PathBuf, u64, Option<SystemTime>);

/// The projects of one folder all search the same files.
static HASHES: LazyLock<Mutex<HashMap<Version, String>>> = LazyLock::new(Mutex::default);

/// Whether the name is that of a picture. Only for choosing among the files of a folder.
pub fn is_named_as_picture(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Where the picture is now, if it is not where the link says. `folder` holds the project.
pub fn find_moved(link: &PictureLink, folder: &Path) -> Option<PathBuf> {
    (link.embedded.is_none() && !Path::new(&link.path).is_file()).then(|| find_in(link, folder)).flatten()
}

/// A file with the very content of the picture: of its name in the folder or one level down, or of any name in the folder.
pub fn find_in(link: &PictureLink, folder: &Path) -> Option<PathBuf> {
    if link.hash.is_empty() {
        return None;
    }
    let mut budget = MOST_BYTES;
    let mut is_it = |path: &PathBuf| hash_of(path, &mut budget).is_some_and(|hash| hash == link.hash);
    Some(folder.join(file_name(link))).filter(&mut is_it).or_else(|| {
        let mut entries: Vec<_> = fs::read_dir(folder).ok()?.flatten().take(MOST_ENTRIES).collect();
        entries.order_by_key(fs::DirEntry::file_name);
        let folders = entries.iter().filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_file()));
        let below = folders.map(|entry| entry.path().join(file_name(link)));
        below.chain(entries.iter().map(fs::DirEntry::path).filter(|path| is_named_as_picture(path))).find(is_it)
    })
}

/// A file of the picture's name in the folder, whatever its content.
pub fn namesake(link: &PictureLink, folder: &Path) -> Option<PathBuf> {
    Some(folder.join(file_name(link))).filter(|path| path.is_file())
}

/// The path may have been written on any system.
pub fn file_name(link: &PictureLink) -> &str {
    link.path.rsplit(['/', '\\']).next().unwrap_or_default()
}

fn hash_of(path: &Path, budget: &mut u64) -> Option<String> {
    let about = fs::metadata(path).ok().filter(|about| about.is_file())?;
    *budget = budget.checked_sub(about.len())?;
    let version = (path.to_owned(), about.len(), about.modified().ok());
    let hashes = || HASHES.lock().unwrap_or_else(PoisonError::into_inner);
    let known = hashes().get(&version).cloned();
    known.or_else(|| {
        let (hash, mut hashes) = (PictureFile::read(path).ok()?.hash(), hashes());
        if hashes.len() >= MOST_ENTRIES {
            hashes.clear();
        }
        hashes.insert(version, hash.clone());
        Some(hash)
    })
}

/// A picture that a project could be linked to.
pub struct Candidate {
    link: PictureLink,
    /// Prepared by the project's steps.
    pub picture: Arc<Picture>,
    /// How it is not the one that the marks were placed on. Then the person must agree.
    pub difference: Option<String>,
    is_resized: bool,
}

impl Project {
    pub fn has_picture_file(&self) -> bool {
        self.picture.embedded.is_some() || self.picture_path().is_file()
    }

    /// The file to link to: the `named` one, or the likeliest in the `named` folder, or else in the project's own.
    /// A file with the very content goes before one that has only the name. `None` if it is embedded and none is named.
    pub fn seek_picture(&self, named: Option<&Path>, own_folder: &Path) -> Result<Option<PathBuf>, String> {
        let (link, folder) = (&self.picture, named.unwrap_or(own_folder));
        match named {
            Some(file) if !file.is_dir() => return Ok(Some(file.to_owned())),
            None if link.embedded.is_some() => return Ok(None),
            _ => {}
        }
        let present = Some(self.picture_path().to_owned()).filter(|path| path.is_file());
        let intact = present.clone().filter(|path| hash_of(path, &mut { MOST_BYTES }).as_ref() == Some(&link.hash));
        let found = match named {
            Some(_) => find_in(link, folder).or(intact).or_else(|| namesake(link, folder)),
            None => intact.or_else(|| find_in(link, folder)).or(present).or_else(|| namesake(link, folder)),
        };
        found.map(Some).ok_or_else(|| format!("the picture {} was not found in {}", file_name(link), folder.display()))
    }

    pub fn consider_picture(&self, path: &Path) -> Result<Candidate, DocumentError> {
        let file = PictureFile::read(path)?;
        let (picture, old) = (self.picture_in(&file)?, &self.picture);
        let mut link = PictureLink {
            path: absolute(path).to_string_lossy().into_owned(),
            hash: file.hash(),
            size: picture.size(),
            ..old.clone()
        };
        if old.embedded.is_some() {
            link.embed(&file);
        }
        let is_resized = old.size != Size::default() && old.size != link.size;
        let difference = if is_resized {
            let [new, old] = [link.size, old.size].map(|size| format!("{} x {}", size.width, size.height));
            Some(format!("{} has {new} pixels, and the marks were placed on a picture of {old}", path.display()))
        } else {
            let has_changed = !old.hash.is_empty() && old.hash != link.hash;
            has_changed.then(|| format!("{} is not the file that the marks were placed on", path.display()))
        };
        Ok(Candidate { link, picture: Arc::new(picture), difference, is_resized })
    }

    /// All marks and points stay at their pixels, so another size is a doubt that the project keeps.
    pub fn relink(&mut self, candidate: &Candidate) {
        self.picture = candidate.link.clone();
        self.warn(candidate.difference.clone().filter(|_| candidate.is_resized));
    }
}
