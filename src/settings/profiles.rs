//! Profiles: settings kept under a name, for figures that are alike.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::config::{ConfigError, read_config, write_config};
use crate::axes::{Calibration, Library, Plot};
use crate::geometry::Size;
use crate::project::{ErrorTracing, Project, TextForm};
use crate::trace::{Choice, Controls};

/// The name of the settings with which unplot last ended.
pub const LAST: &str = "last";
/// The name of no profile.
pub const NONE: &str = "none";
const PROFILES_FILE: &str = "profiles.ron";
const LAST_FILE: &str = "last-profile.ron";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    /// Of the picture that the references were placed on.
    pub picture_size: Size,
    pub calibration: Calibration,
    pub controls: Controls,
    pub choice: Choice,
    pub error_tracing: ErrorTracing,
    pub text_form: TextForm,
    pub time_zone: String,
    /// The definitions that the rest uses.
    pub library: Library,
}

impl Profile {
    pub fn of(project: &Project, series: usize, error_tracing: ErrorTracing) -> Self {
        let series = &project.series[series];
        Self {
            picture_size: project.picture.size,
            calibration: Calibration { plot: Plot::default(), ..project.calibration_of(series).clone() },
            controls: series.controls,
            choice: series.choice.clone(),
            error_tracing,
            text_form: project.text_form.clone(),
            time_zone: project.time_zone.clone(),
            library: project.used_library(),
        }
    }

    /// Gives a series and its calibration these settings. Tells what must be checked, if anything.
    ///
    /// The places of references hold only on a picture of the same size. Otherwise a calibration keeps its own.
    pub fn apply(&self, project: &mut Project, series: usize) -> Option<String> {
        let (is_same_size, series) = (self.picture_size == project.picture.size, &mut project.series[series]);
        (series.controls, series.choice) = (self.controls, self.choice.clone());
        let present = &mut project.calibrations[series.calibration];
        let mut new =
            Calibration { name: present.name.clone(), plot: present.plot.clone(), ..self.calibration.clone() };
        let remark = match (new.has_places(), is_same_size) {
            (false, _) => None,
            (true, true) => Some("its references were placed on another picture, perhaps: check them".into()),
            (true, false) => {
                let Size { width, height } = self.picture_size;
                new.forget_places();
                Some(format!("its references are for a picture of {width} by {height} pixels, so they are not placed"))
            }
        };
        if present.has_places() && !new.has_places() {
            let Calibration { mode, refs, x_refs, y_refs, x_gaps, y_gaps, perspective, .. } = present.clone();
            new = Calibration { mode, refs, x_refs, y_refs, x_gaps, y_gaps, perspective, ..new };
        }
        *present = new;
        self.apply_to_output(project);
        remark
    }

    /// The part that holds for a whole project: the text form, the time zone and the definitions.
    pub fn apply_to_output(&self, project: &mut Project) {
        (project.text_form, project.time_zone) = (self.text_form.clone(), self.time_zone.clone());
        Arc::make_mut(&mut project.library).merge(&self.library);
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ProfileError {
    #[error("there is no profile `{name}`{}", listed(known))]
    Unknown { name: String, known: Vec<String> },
    #[error("`{0}` cannot be the name of a profile")]
    BadName(String),
    #[error("there is a profile `{0}` already")]
    Taken(String),
    #[error("there is no home folder to keep profiles in")]
    NoFolder,
    #[error(transparent)]
    File(#[from] ConfigError),
}

fn listed(known: &[String]) -> String {
    if known.is_empty() { String::new() } else { format!("; there are {}", known.join(", ")) }
}

type Named = BTreeMap<String, Profile>;

/// The person's profiles. Every change reads their file first, so that another unplot's are kept.
pub struct Profiles<'a> {
    pub config_folder: Option<&'a Path>,
    pub state_folder: Option<&'a Path>,
}

impl Profiles<'_> {
    pub fn all(&self) -> Result<Named, ProfileError> {
        let Some(folder) = self.config_folder else { return Ok(Named::new()) };
        Ok(read_config(&folder.join(PROFILES_FILE))?.unwrap_or_default())
    }

    /// `None` for [`NONE`], and for [`LAST`] on a first run.
    pub fn get(&self, name: &str) -> Result<Option<Profile>, ProfileError> {
        match (name, self.state_folder) {
            (NONE, _) | (LAST, None) => Ok(None),
            (LAST, Some(folder)) => Ok(read_config(&folder.join(LAST_FILE))?),
            _ => take(&mut self.all()?, name).map(Some),
        }
    }

    pub fn keep_as_last(&self, profile: &Profile) -> Result<(), ProfileError> {
        Ok(write_config(&self.state_folder.ok_or(ProfileError::NoFolder)?.join(LAST_FILE), profile)?)
    }

    pub fn add(&self, name: &str, profile: Profile) -> Result<(), ProfileError> {
        self.change(|all| put(all, name, profile))
    }

    pub fn renew(&self, name: &str, profile: Profile) -> Result<(), ProfileError> {
        self.change(|all| take(all, name).and_then(|_| put(all, name, profile)))
    }

    pub fn rename(&self, old: &str, new: &str) -> Result<(), ProfileError> {
        self.change(|all| take(all, old).and_then(|profile| put(all, new, profile)))
    }

    pub fn delete(&self, name: &str) -> Result<(), ProfileError> {
        self.change(|all| take(all, name).map(drop))
    }

    fn change(&self, change: impl FnOnce(&mut Named) -> Result<(), ProfileError>) -> Result<(), ProfileError> {
        let (folder, mut all) = (self.config_folder.ok_or(ProfileError::NoFolder)?, self.all()?);
        change(&mut all)?;
        Ok(write_config(&folder.join(PROFILES_FILE), &all)?)
    }
}

fn take(all: &mut Named, name: &str) -> Result<Profile, ProfileError> {
    all.remove(name).ok_or_else(|| ProfileError::Unknown { name: name.into(), known: all.keys().cloned().collect() })
}

fn put(all: &mut Named, name: &str, profile: Profile) -> Result<(), ProfileError> {
    if ["", LAST, NONE].contains(&name) {
        return Err(ProfileError::BadName(name.into()));
    }
    all.insert(name.into(), profile).map_or(Ok(()), |_| Err(ProfileError::Taken(name.into())))
}
