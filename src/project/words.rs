//! The words of a figure that a project keeps, by one kind of name.

use super::{Data, Kept, Project};
use crate::axes::Axis;
use crate::doubt::{Doubt, Kind, Subject};

/// So that a point far along an axis of numbers does not ask for an endless list of names.
const MOST_CATEGORIES: usize = 10_000;

/// The first index is of a series or of a calibration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Name(usize),
    /// Of a point.
    Label(usize, usize),
    Title(usize, Axis),
    Category(usize, Axis, usize),
    Panel(usize),
    Caption,
}

impl Project {
    pub fn word(&self, word: Word) -> String {
        match word {
            Word::Name(series) => self.series[series].shown_name().into(),
            Word::Label(series, index) => match &self.series[series].data {
                Data::Points(points) => points.get(index).map(|it| it.details().label.clone()).unwrap_or_default(),
                _ => String::new(),
            },
            Word::Title(calibration, axis) => self.calibrations[calibration].plot.title(axis).into(),
            Word::Category(calibration, axis, index) => {
                self.calibrations[calibration].categories(axis).get(index).copied().unwrap_or_default().into()
            }
            Word::Panel(calibration) => self.panel_of(calibration),
            Word::Caption => self.picture.caption.clone(),
        }
    }

    /// A doubt about how the word was read goes with it.
    pub fn reword(&mut self, word: Word, text: &str) -> Result<(), String> {
        let old = self.word(word);
        let is_other = |kept: &Kept| !matches!(&kept.kind, Kind::UnsureWord { word } if *word == old);
        match word {
            Word::Name(series) => self.rename_series(series, text)?,
            Word::Label(series, index) => {
                let changed = self.change_points(series, |points| {
                    points
                        .get_mut(index)
                        .into_iter()
                        .for_each(|point| *point = point.with_details(|it| it.label = text.into()));
                });
                changed.map_err(|error| error.to_string())?;
            }
            Word::Title(calibration, axis) => self.calibrations[calibration].plot.titles[axis as usize] = text.into(),
            Word::Category(calibration, axis, index) => {
                self.calibrations[calibration].name_category(axis, index, text)?
            }
            Word::Panel(_) if text != old && self.panels().iter().any(|panel| panel == text) => {
                return Err(format!("there is a panel `{text}` already"));
            }
            Word::Panel(_) => {
                let own: Vec<_> = (0..self.calibrations.len()).filter(|&it| self.panel_of(it) == old).collect();
                own.into_iter().for_each(|index| self.calibrations[index].plot.panel = text.into());
            }
            Word::Caption => self.picture.caption = text.into(),
        }
        match word {
            Word::Name(series) | Word::Label(series, _) => self.series[series].warnings.retain(is_other),
            _ => self.warnings.retain(is_other),
        }
        Ok(())
    }

    /// What names a point: its category where its series stands over categories, and else a label of its own.
    pub fn name_of_point(&self, index: usize, point: usize) -> Word {
        let (series, label) = (&self.series[index], Word::Label(index, point));
        let (calibration, across) = (self.calibration_of(series), series.value_axis().other());
        let category = |axis: Axis| {
            let (count, at) = (calibration.categories(axis).len(), self.points_of(series).ok()?.get(point)?.at);
            let number = self.mapping(calibration).ok()?.value(at).ok()?.along(axis).round() as usize;
            let is_named = count > 0 && number <= MOST_CATEGORIES.max(count) && self.word(label).is_empty();
            Some(Word::Category(series.calibration, axis, number.checked_sub(1).filter(|_| is_named)?))
        };
        category(across).or_else(|| category(across.other())).unwrap_or(label)
    }

    /// The word that a doubt says may be misread.
    pub fn word_in_doubt(&self, doubt: &Doubt) -> Option<Word> {
        let Kind::UnsureWord { word } = &doubt.kind else { return None };
        match doubt.subject {
            Subject::Series(series) => Some(Word::Name(series)),
            Subject::Point(series, point) => Some(self.name_of_point(series, point)),
            Subject::Calibration(calibration) => Some(Word::Panel(calibration)),
            Subject::Axis(calibration, axis) => {
                let category = self.calibrations[calibration].categories(axis).iter().position(|name| name == word);
                Some(category.map_or(Word::Title(calibration, axis), |index| Word::Category(calibration, axis, index)))
            }
            Subject::Figure => None,
        }
    }
}
