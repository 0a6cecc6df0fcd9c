//! Whether the picture is there, and is the one that the marks were placed on.

use std::path::Path;

use super::Subject;
use super::report::{Level, PictureReport, PictureState, Report};
use crate::geometry::Size;
use crate::picture::Picture;
use crate::project::{Project, relink};

pub fn is_resized(project: &Project, picture: &Picture) -> bool {
    project.picture.size != Size::default() && project.picture.size != picture.size()
}

impl Report {
    pub(super) fn check_picture(&mut self, subject: &Subject) -> Option<Picture> {
        let (project, link) = (&subject.project, &subject.project.picture);
        let (state, picture) = match project.picture_file() {
            Ok(file) => {
                let change = project.change_in(&file);
                let picture = project.picture_in(&file).inspect_err(|error| self.add(Level::Error, error)).ok();
                let resized = picture.as_ref().filter(|picture| is_resized(project, picture)).map(Picture::size);
                if let Some(Size { width, height }) = resized {
                    let old = format!("{} x {}", link.size.width, link.size.height);
                    let text = format!("the picture has {width} x {height} pixels, and the marks were placed on {old}");
                    self.add(Level::Error, text);
                } else {
                    change.iter().for_each(|change| self.add(Level::Warning, change));
                }
                let state = match () {
                    _ if picture.is_none() => PictureState::Unreadable,
                    _ if change.is_some() || resized.is_some() => PictureState::Changed,
                    _ if link.embedded.is_some() => PictureState::Embedded,
                    _ if link.hash.is_empty() || subject.is_foreign => PictureState::Present,
                    _ if subject.has_moved => PictureState::Moved,
                    _ => PictureState::Unchanged,
                };
                (state, picture)
            }
            Err(error) if project.has_picture_file() || !link.path.is_empty() && project.picture_path().exists() => {
                self.add(Level::Error, error);
                (PictureState::Unreadable, None)
            }
            Err(_) => {
                self.tell_missing(subject);
                (PictureState::Missing, None)
            }
        };
        if state == PictureState::Moved {
            self.add(Level::Note, "the picture has moved: `relink` saves its new place");
        }
        let size = picture.as_ref().map_or(link.size, Picture::size);
        self.picture = Some(PictureReport { path: link.path.clone(), state, size });
        picture
    }

    fn tell_missing(&mut self, subject: &Subject) {
        let link = &subject.project.picture;
        if link.path.is_empty() {
            return self.add(Level::Warning, "the project names no picture, so its points were not compared with one");
        }
        let namesake = subject.folder.as_deref().and_then(|folder: &Path| relink::namesake(link, folder));
        let advice = match namesake {
            Some(other) if !link.hash.is_empty() => format!("{} has its name, but other content", other.display()),
            _ if subject.is_foreign => "put it beside the project".into(),
            _ => "`relink` links it again".into(),
        };
        self.add(Level::Error, format!("the picture {} is missing: {advice}", link.path));
    }
}
