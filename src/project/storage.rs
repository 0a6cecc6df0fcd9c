//! A project as RON text.

use std::fmt;

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::csv_form::Layout;
use super::{Data, Kept, Project, Series};
use crate::axes::Axis;

/// Raise it whenever an older unplot could not read a new file whole.
const VERSION: u32 = 2;
pub(super) const FIRST_VERSION: u32 = 1;

/// Of series, and of calibrations.
const LONGEST_LIST: usize = 5_000;
const MOST_POINTS: usize = 2_000_000;
/// Of numbers and texts of any kind, which are counted by their commas.
const MOST_ITEMS: usize = 30_000_000;

const EXTENSIONS: Extensions = Extensions::IMPLICIT_SOME.union(Extensions::UNWRAP_VARIANT_NEWTYPES);

pub fn to_text(project: &Project) -> Result<String, String> {
    let mut project = Project { library: project.used_library().into(), ..project.clone() };
    project.prune_doubts();
    project.version = if fits_first_version(&project) { FIRST_VERSION } else { VERSION };
    let style = PrettyConfig::new().new_line("\n").indentor("  ").extensions(EXTENSIONS).compact_arrays(false);
    ron::ser::to_string_pretty(&project, style.depth_limit(5))
        .map(|text| text + "\n")
        .map_err(|error| error.to_string())
}

/// Such a project is written as that version, so that the first release opens it.
fn fits_first_version(project: &Project) -> bool {
    let are_texts = |warnings: &[Kept]| warnings.iter().all(|kept| kept.as_text().is_some());
    let fits = |series: &Series| {
        let Series { printed_name, stated_kind, is_lying, error_kind, sample_size, as_read, at_risk, events, .. } =
            series;
        matches!((printed_name, stated_kind, is_lying), (None, None, false))
            && matches!((error_kind, sample_size, as_read, &at_risk[..], events), (None, None, None, [], None))
            && are_texts(&series.warnings)
            && !matches!(&series.data, Data::Points(points) if points.iter().any(|point| point.more.is_some()))
    };
    project.series.iter().all(fits)
        && project
            .calibrations
            .iter()
            .all(|calibration| calibration.plot.is_unknown() && calibration.perspective.is_none())
        && !project.calibrations.iter().any(|it| Axis::BOTH.into_iter().any(|axis| it.has_pieces(axis)))
        && are_texts(&project.warnings)
        && project.corrections == Default::default()
        && project.picture.selection.stretched.is_none()
        && project.picture.caption.is_empty()
        && project.csv_form.layout != Layout::Tidy
}

/// Whether the start of a file could be a project's.
pub fn looks_like_project(start: &str) -> bool {
    ["#!", "(", "//", "/*", "Project"].iter().any(|opening| start.trim_start().starts_with(opening))
}

/// Stops at the limit, since an entry of two letters takes hundreds of bytes.
pub(super) fn short_list<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> Result<Vec<T>, D::Error> {
    struct List<T>(Vec<T>);
    impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
        type Value = Vec<T>;
        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("a list")
        }
        fn visit_seq<A: SeqAccess<'de>>(mut self, mut entries: A) -> Result<Vec<T>, A::Error> {
            while let Some(entry) = entries.next_element()? {
                if self.0.len() == LONGEST_LIST {
                    return Err(A::Error::custom(format!("the list is beyond the limit of {LONGEST_LIST} entries")));
                }
                self.0.push(entry);
            }
            Ok(self.0)
        }
    }
    input.deserialize_seq(List(Vec::new()))
}

fn within_limits(text: &str) -> Result<(), String> {
    // References have that field too.
    if text.matches("at:").count() > MOST_POINTS + 10 * LONGEST_LIST {
        return Err(format!("it is beyond the limit of {} million points", MOST_POINTS / 1_000_000));
    }
    if text.bytes().filter(|&byte| byte == b',').count() > MOST_ITEMS {
        return Err(format!("it is beyond the limit of {} million numbers", MOST_ITEMS / 1_000_000));
    }
    Ok(())
}

pub fn from_text(text: &str) -> Result<Project, String> {
    within_limits(text)?;
    let options = ron::Options::default().with_default_extension(EXTENSIONS);
    let mut project: Project = options.from_str(text).map_err(|error| {
        #[derive(Deserialize)]
        #[serde(rename = "Project")]
        struct Versioned {
            version: u32,
        }
        match options.from_str::<Versioned>(text) {
            Ok(Versioned { version }) if version > VERSION => too_new(version),
            _ => format!("line {}, column {}: {}", error.span.start.line, error.span.start.col, error.code),
        }
    })?;
    check(&project)?;
    project.version = FIRST_VERSION;
    Ok(project)
}

fn too_new(version: u32) -> String {
    format!("it has format version {version}, and this unplot reads up to {VERSION}: install a newer one")
}

fn check(project: &Project) -> Result<(), String> {
    if project.version > VERSION {
        return Err(too_new(project.version));
    }
    if project.series.is_empty() || project.calibrations.is_empty() {
        return Err("a project needs at least one series and one calibration".into());
    }
    for series in &project.series {
        if series.calibration >= project.calibrations.len() {
            return Err(format!("`{}` uses calibration {}, which is not there", series.name, series.calibration));
        }
        if series.marks.direction.is_some_and(|degrees| !degrees.is_finite()) {
            return Err(format!("the start direction of `{}` is not a number", series.name));
        }
        if series.at_risk.iter().any(|(time, _)| !time.is_finite()) {
            return Err(format!("a time of the numbers at risk of `{}` is not a number", series.name));
        }
        let Data::Points(points) = &series.data else { continue };
        let details = points.iter().filter_map(|point| point.more.as_deref());
        if details.flat_map(|it| [it.z, it.size, it.percent]).flatten().any(|value| !value.is_finite()) {
            return Err(format!("a point of `{}` has a value that is not a number", series.name));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pixel;

    fn text() -> String {
        let mut project = Project::new(Default::default());
        project.series[0].marks.start = Some(Pixel::new(1.25, 2.0));
        let text = to_text(&project).unwrap();
        assert_eq!(from_text(&text).unwrap(), project);
        text
    }

    #[test]
    fn a_newer_format_is_refused_as_such() {
        for newer in ["version: 99,", "version: 99, novelty: [1],"] {
            assert!(from_text(&text().replace("version: 1,", newer)).unwrap_err().contains("format version 99"));
        }
    }

    #[test]
    fn a_project_beyond_the_limits_is_refused() {
        let series = text().replace("series: [", &format!("series: [{}", "(),".repeat(LONGEST_LIST)));
        assert!(from_text(&series).unwrap_err().contains("limit of 5000"));
        assert!(from_text(&"at:".repeat(2 * MOST_POINTS)).unwrap_err().contains("2 million points"));
    }

    #[test]
    fn mistakes_are_named() {
        let error = |old, new| from_text(&text().replace(old, new)).unwrap_err();
        assert!(error("1.25", "NaN").contains("not a position"));
        assert!(error("visible", "visibel").contains("visibel"));
        assert!(error("calibration: 0", "calibration: 3").contains("not there"));
    }
}
