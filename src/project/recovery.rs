//! Unsaved work, kept on disk so that it outlives a hang-up, a kill or a crash.
//!
//! Each run keeps one file, a whole project, whose name holds a hash of each file that the work belongs to.
//! Work is offered even if its run still lives: after a dropped connection that can take hours to end.

use std::fs::{self, DirBuilder};

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use xxhash_rust::xxh3::xxh3_64;

use super::{Project, storage};
use crate::files;

/// Changes that follow a write this closely are written together.
const PAUSE: Duration = Duration::from_millis(150);

fn key_of(file: &Path) -> String {
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    format!("{:016x}", xxh3_64(real.as_os_str().as_encoded_bytes()))
}

enum Order {
    Keep(PathBuf, Box<Project>),
    Clear,
    /// Another run's file, which goes once this run's own is written.
    Adopt(PathBuf),
}

/// Writes on a thread of its own. Dropping it waits for the last write.
pub struct Journal {
    folder: PathBuf,
    run: String,
    writer: Option<(Sender<Order>, JoinHandle<()>)>,
    failures: Receiver<String>,
}

/// What another run left unsaved.
pub struct LostWork {
    path: PathBuf,
    pub project: Project,
    pub written: SystemTime,
}

impl Journal {
    pub fn new(state_folder: &Path) -> std::io::Result<Self> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let ((orders, inbox), (failed, failures)) = (channel(), channel());
        let thread = std::thread::Builder::new().name("journal".into()).spawn(move || serve(&inbox, &failed))?;
        let run = format!("{now:x}-{}", std::process::id());
        Ok(Self { folder: state_folder.join("recovery"), run, writer: Some((orders, thread)), failures })
    }

    fn order(&self, order: Order) {
        self.writer.iter().zip([order]).for_each(|((orders, _), order)| _ = orders.send(order));
    }

    /// Keeps the project for whoever opens one of these files.
    pub fn keep<'a>(&self, files: impl IntoIterator<Item = &'a Path>, project: &Project) {
        let keys: String = files.into_iter().map(|file| key_of(file) + "-").collect();
        self.order(Order::Keep(self.folder.join(format!("{keys}{}.ron", self.run)), Box::new(project.clone())));
    }

    /// The work is saved, or given up.
    pub fn clear(&self) {
        self.order(Order::Clear);
    }

    /// The work goes on in this run.
    pub fn adopt(&self, work: &LostWork) {
        self.order(Order::Adopt(work.path.clone()));
    }

    /// Why work could not be kept. It is told once, until a write succeeds again.
    pub fn take_failure(&self) -> Option<String> {
        self.failures.try_recv().ok()
    }

    /// The latest work of another run on this file that differs from `present`.
    pub fn lost_work(&self, file: &Path, present: &Project) -> Result<Option<LostWork>, String> {
        let key = key_of(file);
        let is_meant = |name: &str| name.contains(&key) && !name.contains(&self.run);
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        let mut found: Vec<_> = entries
            .filter(|entry| entry.file_name().to_str().is_some_and(is_meant))
            .filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path())))
            .collect();
        found.sort();
        let mut damage = None;
        for (written, path) in found.into_iter().rev() {
            let text = files::read_text(&path).map_err(|error| files::cause(&error));
            match text.and_then(|text| storage::from_text(&text)) {
                Ok(project) if project == *present => _ = fs::remove_file(path),
                Ok(project) => return Ok(Some(LostWork { path, project, written })),
                Err(cause) => damage = Some(format!("cannot read the unsaved work in {}: {cause}", path.display())),
            }
        }
        damage.map_or(Ok(None), Err)
    }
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

fn serve(orders: &Receiver<Order>, failed: &Sender<String>) {
    let (mut own, mut is_failing, mut due) = (Vec::new(), false, Instant::now());
    while let Ok(first) = orders.recv() {
        let more = std::iter::from_fn(|| orders.recv_timeout(due.saturating_duration_since(Instant::now())).ok());
        let mut latest = None;
        for order in [first].into_iter().chain(more) {
            match order {
                Order::Adopt(path) => own.push(path),
                Order::Keep(path, project) => latest = Some(Some((path, project))),
                Order::Clear => latest = Some(None),
            }
        }
        let Some(latest) = latest else { continue };
        let outcome = latest.as_ref().map_or(Ok(()), |(path, project)| write(path, project));
        due = Instant::now() + PAUSE;
        match (std::mem::replace(&mut is_failing, outcome.is_err()), outcome) {
            (_, Ok(())) => {
                let kept = latest.map(|(path, _)| path);
                own.drain(..).filter(|path| Some(path) != kept.as_ref()).for_each(|path| _ = fs::remove_file(path));
                own.extend(kept);
            }
            (false, Err(cause)) => _ = failed.send(cause),
            (true, Err(_)) => {}
        }
    }
}

fn write(path: &Path, project: &Project) -> Result<(), String> {
    let (folder, text) = (files::folder_of(path), storage::to_text(project)?);
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let made = builder.recursive(true).create(folder);
    let written = made.and_then(|()| files::write_atomically(path, text.as_bytes()));
    written.map_err(|error| format!("cannot write in {}: {}", folder.display(), files::cause(&error)))
}
