//! Reading and writing files without hanging, and without leaving half of one behind.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

/// The largest project, script or configuration file that is read.
const LARGEST_TEXT: u64 = 512 << 20;

/// Around the name of a file that is still being written.
const DRAFT_PREFIX: &str = ".unplot-";
const DRAFT_SUFFIX: &str = "-draft";
const TIME_TO_LOCK: Duration = Duration::from_secs(2);

pub const STANDARD_INPUT: &str = "standard input";

/// Opens an ordinary file. A pipe or a device is refused, since reading one may never end.
pub fn open(path: &Path) -> io::Result<File> {
    let kind = fs::metadata(path)?.file_type();
    if kind.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    if !kind.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    File::open(path)
}

/// Reads a whole ordinary file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let file = open(path)?;
    let size = file.metadata()?.len();
    if size > limit {
        return Err(too_large(limit));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    // No further than its size: some files of the kernel claim to be empty, and never end.
    file.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads to the end, which must come within `limit` bytes.
fn read_stream(stream: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let size = stream.take(limit + 1).read_to_end(&mut bytes)?;
    if size as u64 > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

fn too_large(limit: u64) -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} MB", limit >> 20))
}

/// Whether an argument stands for standard input.
pub fn names_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-" || path.as_os_str() == "/dev/stdin"
}

/// Reads a file, or standard input if that is what the path stands for. The error names which.
pub fn read_named(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    if names_standard_input(path) {
        read_stream(io::stdin(), limit).map_err(|error| unreadable(Path::new(STANDARD_INPUT), &error))
    } else {
        read(path, limit).map_err(|error| unreadable(path, &error))
    }
}

/// Reads a text file in any of the encodings of [`crate::text::decode`].
pub fn read_text(path: &Path) -> io::Result<String> {
    read(path, LARGEST_TEXT).map(|bytes| crate::text::decode(&bytes))
}

/// Replaces a file as a whole: after any failure the old one is still there.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_atomically_with(path, |file| file.write_all(bytes))
}

/// The same, for content that comes piece by piece.
pub fn write_atomically_with(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        // Renaming over /dev/stdout or a named pipe would destroy it.
        Some(old) if !old.is_file() => return write(&mut File::create(path)?),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    // Write through a symbolic link, not over it.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    sweep_drafts(folder_of(&path));
    // `File::create_new` respects the umask, where a temporary file would be private.
    let mut draft = tempfile::Builder::new()
        .prefix(DRAFT_PREFIX)
        .suffix(DRAFT_SUFFIX)
        .make_in(folder_of(&path), |p| File::create_new(p))?;
    // Where there are no locks, nobody can sweep either.
    let _ = draft.as_file().lock();
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    write(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// Deletes what killed runs left half written. A living run locks its draft before it writes to it.
fn sweep_drafts(folder: &Path) {
    // Once is enough, and a batch writes thousands of files to one folder.
    static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !SWEPT.lock().is_ok_and(|mut swept| swept.insert(folder.to_owned())) {
        return;
    }
    let is_draft = |name: &str| name.starts_with(DRAFT_PREFIX) && name.ends_with(DRAFT_SUFFIX);
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_draft) && is_abandoned(&entry.path()).unwrap_or(false) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn is_abandoned(draft: &Path) -> io::Result<bool> {
    let file = open(draft)?;
    let facts = file.metadata()?;
    let was_locked = facts.len() > 0 || facts.modified()?.elapsed().is_ok_and(|age| age > TIME_TO_LOCK);
    Ok(was_locked && file.try_lock_shared().is_ok())
}

/// Copies a file that `new` is about to replace to the first free name of `NAME.bak`, `NAME.bak2` and so on.
///
/// Gives where the old content is, unless there is none or it is the same as the new.
pub fn keep_old(path: &Path, new: &[u8]) -> io::Result<Option<PathBuf>> {
    if !fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() > 0 && !old.permissions().readonly()) {
        return Ok(None);
    }
    let old = read(path, LARGEST_TEXT)?;
    if old == new {
        return Ok(None);
    }
    let (mut copy, mut number) = (path.with_added_extension("bak"), 1);
    while copy.symlink_metadata().is_ok() {
        if read(&copy, old.len() as u64).is_ok_and(|kept| kept == old) {
            return Ok(Some(copy));
        }
        number += 1;
        copy = path.with_added_extension(format!("bak{number}"));
    }
    write_atomically_with(&copy, |file| {
        file.set_permissions(fs::metadata(path)?.permissions())?;
        file.write_all(&old)
    })?;
    Ok(Some(copy))
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {}", path.display(), cause(error))
}

pub fn unwritable(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {}", path.display(), cause(error))
}

/// The cause of an error in plain words, without the system's number for it.
pub fn cause(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound {
        return "no such file or folder".into();
    }
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_replaces_the_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        write_atomically(&path, b"old").unwrap();
        write_atomically(&path, b"new").unwrap();
        assert_eq!(read_text(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        fs::write(&path, "old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert_eq!(cause(&write_atomically(&path, b"new").unwrap_err()), "it is read-only");
        assert_eq!(read_text(&path).unwrap(), "old");
    }

    #[test]
    fn folders_and_oversized_files_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(cause(&read_text(folder.path()).unwrap_err()), "it is a folder");
        let path = folder.path().join("a.txt");
        fs::write(&path, "12345").unwrap();
        assert!(cause(&read(&path, 4).unwrap_err()).contains("larger than the limit"));
    }

    #[test]
    fn the_draft_of_a_killed_run_goes_and_that_of_a_living_one_stays() {
        let folder = tempfile::tempdir().unwrap();
        let paths = [".unplot-killed-draft", ".unplot-living-draft", ".unplot-config"].map(|it| folder.path().join(it));
        paths.iter().for_each(|path| fs::write(path, "half").unwrap());
        let living = File::open(&paths[1]).unwrap();
        living.lock().unwrap();
        write_atomically(&folder.path().join("a.txt"), b"new").unwrap();
        assert_eq!(paths.map(|path| path.exists()), [false, true, true]);
    }

    #[test]
    fn each_old_content_is_kept_once() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.ron");
        let replace = |text: &str| {
            let copy = keep_old(&path, text.as_bytes()).unwrap();
            fs::write(&path, text).unwrap();
            copy.map(|copy| format!("{} {}", copy.file_name().unwrap().display(), read_text(&copy).unwrap()))
        };
        let kept = ["one", "one", "two", "one", "three"].map(|text| replace(text).unwrap_or_default());
        assert_eq!(kept, ["", "", "a.ron.bak one", "a.ron.bak2 two", "a.ron.bak one"]);
    }
}
