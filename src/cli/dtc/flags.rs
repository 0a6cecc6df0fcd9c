//! The flags of every subcommand that runs DTC.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::axes::Library;
use crate::cli::failure::{Failure, tell};
use crate::dtc::{Allowance, dates};
use crate::project::Project;
use crate::settings::preferences::config_folder;

const USUAL_TIME_LIMIT: Duration = Duration::from_secs(30);

#[derive(clap::Args, Default)]
#[command(next_help_heading = "DTC")]
pub struct CodeFlags {
    /// Also use the definitions in this .dtc or .ron file, before any others of the same name
    #[arg(long = "library", value_name = "FILE")]
    libraries: Vec<PathBuf>,
    /// Do not use your own library
    #[arg(long)]
    no_library: bool,
    /// The time zone of dates, like Europe/Paris or +02:00 [default: UTC]
    #[arg(long, value_name = "ZONE", value_parser = time_zone, allow_hyphen_values = true)]
    time_zone: Option<String>,
    /// Stop DTC after it has run this long in all [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

/// What code runs in. The time limit holds for as long as this lives.
pub struct Setting {
    users: Arc<Library>,
    given: Library,
    time_zone: Option<String>,
    pub time_limit: Duration,
    _allowance: Allowance,
}

impl CodeFlags {
    pub fn setting(&self) -> Result<Setting, Failure> {
        let users = config_folder().filter(|_| !self.no_library).map(|folder| Library::of_user(&folder));
        // A saved project needs nothing of it, so a mistake there is no reason to stop.
        let users = users.transpose().inspect_err(|error| tell("warning", error)).unwrap_or_default();
        let time_limit = self.time_limit.unwrap_or(USUAL_TIME_LIMIT);
        let mut setting = Setting {
            users: Arc::new(users.unwrap_or_default()),
            given: Library::default(),
            time_zone: self.time_zone.clone(),
            time_limit,
            _allowance: Allowance::of(time_limit),
        };
        for path in &self.libraries {
            let read = Library::read(path, &setting.blank_project().environment()).map_err(Failure::Failed)?;
            setting.given.merge(&read);
        }
        Ok(setting)
    }
}

impl Setting {
    pub fn apply(&self, project: &mut Project) {
        project.surroundings.set_library(self.users.clone());
        if !self.given.is_empty() {
            project.take_up(&self.given);
        }
        self.time_zone.iter().for_each(|zone| project.time_zone.clone_from(zone));
    }

    /// For code that runs without a project, and still asks for its precision or its controls.
    pub fn blank_project(&self) -> Project {
        let mut project = Project::new(Default::default());
        self.apply(&mut project);
        project
    }
}

fn time_zone(name: &str) -> Result<String, String> {
    dates::time_zone(name).map(|_| name.into())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse().ok().filter(|seconds: &f64| *seconds > 0.0).ok_or("give a number of seconds above zero")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
