//! Unsaved work, kept on disk so that it outlives a hang-up, a kill or a crash.
//!
//! Each run keeps one file, a whole project, whose name holds hashes of the path and of the content of each file that
//! the work belongs to. Its first line, a comment, lists those paths: the content counts only once they are gone.
//! Work is offered even if its run still lives: after a dropped connection that can take hours to end.

use std::collections::HashMap;
use std::fs::{self, DirBuilder};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::{Project, storage};
use crate::files;

/// Changes that follow a write this closely are written together.
const PAUSE: Duration = Duration::from_millis(150);
/// So much of a file's start, with its size, stands for its content.
const TELLING_BYTES: u64 = 1 << 16;

/// A file that work belongs to.
#[derive(Clone)]
struct Owner {
    path: PathBuf,
    path_key: String,
    content_key: Option<String>,
}

impl Owner {
    fn of(file: &Path) -> Self {
        let path = file.canonicalize().unwrap_or_else(|_| file.to_owned());
        let content = files::open(file).and_then(|file| {
            let (size, mut start) = (file.metadata()?.len(), Vec::new());
            file.take(TELLING_BYTES).read_to_end(&mut start).map(|_| xxh3_64_with_seed(&start, size))
        });
        let key = |hash: u64| format!("{hash:016x}");
        Self { path_key: key(xxh3_64(path.as_os_str().as_encoded_bytes())), content_key: content.ok().map(key), path }
    }
}

/// Unsaved work on its way to the disk.
struct Entry {
    path: PathBuf,
    owners: Vec<String>,
    project: Project,
}

enum Order {
    Keep(Box<Entry>),
    Clear,
    /// Another run's file, which goes once this run's own is written.
    Adopt(PathBuf),
}

type SharedFailure = Arc<Mutex<Option<String>>>;

/// Writes on a thread of its own. Dropping it waits for the last write.
pub struct Journal {
    folder: PathBuf,
    run: String,
    writer: Option<(Sender<Order>, JoinHandle<()>)>,
    failure: SharedFailure,
    /// Each file as it was last seen, since its folder may be renamed during the run.
    seen: HashMap<PathBuf, Owner>,
}

/// What another run left unsaved.
pub struct LostWork {
    path: PathBuf,
    pub project: Project,
    pub written: SystemTime,
}

impl Journal {
    /// `wake` is called, on the writer's thread, when [`Journal::failure`] changes.
    pub fn new(state_folder: &Path, wake: impl Fn() + Send + 'static) -> io::Result<Self> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let (folder, (orders, inbox)) = (state_folder.join("recovery"), channel());
        let failure = Arc::new(Mutex::new(make_folder(&folder).err().map(|error| unwritable(&folder, &error))));
        let shared = failure.clone();
        let report = move |cause: Option<String>| {
            if shared.lock().is_ok_and(|mut known| std::mem::replace(&mut *known, cause) != *known) {
                wake();
            }
        };
        let thread = std::thread::Builder::new().name("journal".into()).spawn(move || serve(&inbox, report))?;
        let run = format!("{now:x}-{}", std::process::id());
        Ok(Self { folder, run, writer: Some((orders, thread)), failure, seen: HashMap::new() })
    }

    fn order(&self, order: Order) {
        self.writer.iter().zip([order]).for_each(|((orders, _), order)| _ = orders.send(order));
    }

    /// Takes note of a file that was just opened or saved.
    pub fn notice(&mut self, file: &Path) {
        let owner = Owner::of(file);
        if owner.content_key.is_some() || !self.seen.contains_key(file) {
            self.seen.insert(file.to_owned(), owner);
        }
    }

    /// Keeps the project for whoever opens one of these files, which it has noticed.
    pub fn keep(&self, files: &[PathBuf], project: &Project) {
        let owners = files.iter().filter_map(|file| self.seen.get(file));
        let keys = owners.clone().flat_map(|owner| owner.content_key.iter().chain([&owner.path_key]));
        let name = keys.chain([&self.run]).map(String::as_str).collect::<Vec<_>>().join("-") + ".ron";
        let owners = owners.map(|owner| owner.path.to_string_lossy().into_owned()).collect();
        self.order(Order::Keep(Box::new(Entry { path: self.folder.join(name), owners, project: project.clone() })));
    }

    /// The work is saved, or given up.
    pub fn clear(&self) {
        self.order(Order::Clear);
    }

    /// The work goes on in this run.
    pub fn adopt(&self, work: &LostWork) {
        self.order(Order::Adopt(work.path.clone()));
    }

    /// Why work cannot be kept, until a write succeeds again.
    pub fn failure(&self) -> Option<String> {
        self.failure.lock().ok()?.clone()
    }

    /// The latest work of another run on this file that differs from `present`.
    pub fn lost_work(&self, file: &Path, present: &Project) -> Result<Option<LostWork>, String> {
        let owner = Owner::of(file);
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        let mut found: Vec<_> = entries
            .filter_map(|entry| {
                let name = entry.file_name().into_string().ok().filter(|name| !name.contains(&self.run))?;
                let is_here = name.contains(&owner.path_key);
                let is_meant = is_here || name.contains(owner.content_key.as_ref()?);
                is_meant.then_some((entry.metadata().ok()?.modified().ok()?, entry.path(), is_here))
            })
            .collect();
        found.sort();
        let mut damage = None;
        for (written, path, is_here) in found.into_iter().rev() {
            match read(&path, present) {
                Ok((project, has_moved)) if !(is_here || has_moved && project.picture.hash == present.picture.hash) => {
                }
                Ok((project, _)) if project == *present => _ = fs::remove_file(path),
                Ok((project, _)) => return Ok(Some(LostWork { path, project, written })),
                Err(cause) => damage = Some(format!("cannot read the unsaved work in {}: {cause}", path.display())),
            }
        }
        damage.map_or(Ok(None), Err)
    }
}

/// Also tells whether a file that the work belongs to is gone from its place.
fn read(path: &Path, present: &Project) -> Result<(Project, bool), String> {
    let text = files::read_text(path).map_err(|error| files::cause(&error))?;
    let mut project = storage::from_text(&text)?;
    if project.picture.hash == present.picture.hash && !project.picture_path().exists() {
        project.picture.path.clone_from(&present.picture.path);
    }
    let owners = text.lines().next().and_then(|line| serde_json::from_str(line.strip_prefix("//")?).ok());
    Ok((project, owners.is_some_and(|owners: Vec<PathBuf>| owners.iter().any(|owner| !owner.exists()))))
}

impl Drop for Journal {
    fn drop(&mut self) {
        if let Some((orders, thread)) = self.writer.take() {
            drop(orders);
            let _ = thread.join();
        }
    }
}

impl LostWork {
    pub fn discard(&self) -> Result<(), String> {
        match fs::remove_file(&self.path) {
            Err(error) if self.path.exists() => {
                Err(format!("cannot delete {}: {}", self.path.display(), files::cause(&error)))
            }
            _ => Ok(()),
        }
    }
}

fn serve(orders: &Receiver<Order>, report: impl Fn(Option<String>)) {
    let (mut own, mut due) = (Vec::new(), Instant::now());
    while let Ok(first) = orders.recv() {
        let more = std::iter::from_fn(|| orders.recv_timeout(due.saturating_duration_since(Instant::now())).ok());
        let mut latest = None;
        for order in [first].into_iter().chain(more) {
            match order {
                Order::Adopt(path) => own.push(path),
                Order::Keep(entry) => latest = Some(Some(entry)),
                Order::Clear => latest = Some(None),
            }
        }
        let Some(latest) = latest else { continue };
        let outcome = latest.as_deref().map(write);
        due = Instant::now() + PAUSE;
        if outcome.as_ref().is_none_or(Result::is_ok) {
            let kept = latest.map(|entry| entry.path);
            own.drain(..).filter(|path| Some(path) != kept.as_ref()).for_each(|path| _ = fs::remove_file(path));
            own.extend(kept);
        }
        outcome.into_iter().for_each(|outcome| report(outcome.err()));
    }
}

fn write(entry: &Entry) -> Result<(), String> {
    let text = format!("// {}\n{}", serde_json::json!(entry.owners), storage::to_text(&entry.project)?);
    let folder = files::folder_of(&entry.path);
    let written = make_folder(folder).and_then(|()| files::write_atomically(&entry.path, text.as_bytes()));
    written.map_err(|error| unwritable(folder, &error))
}

fn make_folder(folder: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

fn unwritable(folder: &Path, error: &io::Error) -> String {
    format!("cannot write in {}: {}", folder.display(), files::cause(error))
}
