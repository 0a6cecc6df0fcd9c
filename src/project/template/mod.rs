//! A project as the template for other pictures of its layout.

mod layout;
mod margins;
mod matching;

use std::sync::{Arc, OnceLock};

use super::{Corrections, Project, Series};
use crate::axes::Calibration;
use crate::detect::Figure;
use crate::picture::Picture;
use crate::progress::Progress;

pub struct Template {
    project: Project,
    picture: Arc<Picture>,
    /// What the labels of its picture say. They are read when a picture first looks different.
    labelled: OnceLock<Vec<Calibration>>,
}

impl Template {
    /// It needs the very picture that it was made on. Without that no layout could be told from another.
    pub fn new(project: Project) -> Result<Self, String> {
        let file =
            project.picture_file().map_err(|error| format!("{error}; layouts are compared with that picture"))?;
        project.change_in(&file).map_or(Ok(()), Err)?;
        let picture = project.picture_in(&file).map_err(|error| error.to_string())?;
        let template = Self { project, picture: picture.into(), labelled: OnceLock::new() };
        for index in template.used_calibrations() {
            let calibration = &template.project.calibrations[index];
            template
                .project
                .mapping(calibration)
                .map_err(|error| format!("{} does not work: {error}", calibration.name))?;
        }
        Ok(template)
    }

    /// Those of the series that have data. In a template of axes alone, those of all.
    fn used_calibrations(&self) -> Vec<usize> {
        let is_bare = !self.project.series.iter().any(Series::has_data);
        let is_used = |&index: &usize| self.project.users_of(index).any(|series| is_bare || series.has_data());
        (0..self.project.calibrations.len()).filter(is_used).collect()
    }

    /// Makes `fresh`, a new project on the picture `original`, a copy of the template with that picture's data.
    pub fn apply(&self, fresh: &Project, original: Picture, progress: &Progress) -> Result<Project, String> {
        let mut project = Project {
            picture: fresh.picture.clone(),
            warnings: fresh.warnings.clone(),
            corrections: Corrections { ignored: self.project.corrections.ignored.clone(), ..Corrections::default() },
            surroundings: fresh.surroundings.clone(),
            ..self.project.clone()
        };
        let picture = Arc::new(project.prepare_afresh(original, progress)?);
        // A doubt about the template's axes is one about every result.
        let doubts = self.project.own_doubts().into_iter().filter(|doubt| !doubt.is_note());
        project.warn(doubts.map(|doubt| format!("in the template: {doubt}")));
        let figure = Figure::new(picture.clone());
        self.fit_layout(&mut project, (&picture, &figure), progress)?;
        self.find_series(&mut project, (&picture, &figure), progress)?;
        Ok(project)
    }
}
