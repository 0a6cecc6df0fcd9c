//! Opening the projects of other digitizers, which are told by their content.

mod draft;
mod pictures;
mod polar;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

pub use draft::Source;
pub(super) use draft::{Draft, MOST_SERIES, date_text, four_points, listed, three_points};
pub(super) use polar::Polar;

use super::{datathief, engauge, wpd};
use crate::picture::{Picture, PictureFile, Selection};
use crate::progress::Progress;
use crate::project::{Document, DocumentError, Loaded, PictureLink, Project};
use crate::{files, text, trace};

const LARGEST_PROJECT: u64 = 256 << 20;
/// So many bytes tell the kind of a file.
const OPENING: u64 = 4096;

type Parser = fn(&[u8]) -> Result<Draft, String>;

/// The parser for a file that starts like this.
fn parser_for(start: &[u8]) -> Option<Parser> {
    if start.get(257..262) == Some(b"ustar") {
        return Some(wpd::parse_archive);
    }
    let text = text::decode(&start[..start.len().min(OPENING as usize)]);
    let (text, holds) = (text.trim_start(), |words: &[&str]| words.iter().any(|word| text.contains(word)));
    if text.starts_with("DTf.") {
        Some(datathief::parse)
    } else if text.starts_with('{') && holds(&["\"wpd\"", "\"axesColl\"", "\"datasetColl\""]) {
        Some(wpd::parse_json)
    } else if start.starts_with(engauge::BINARY) || (text.starts_with('<') && holds(&engauge::MARKS)) {
        Some(engauge::parse)
    } else {
        None
    }
}

pub(super) fn is_foreign(path: &Path) -> bool {
    let mut start = Vec::new();
    files::open(path).and_then(|file| file.take(OPENING).read_to_end(&mut start)).is_ok()
        && parser_for(&start).is_some()
}

/// Reads a project of any other program, and touches no file.
pub fn parse(bytes: &[u8]) -> Result<(Project, Source), String> {
    parser_for(bytes).ok_or("it is not a project of DataThief, WebPlotDigitizer or Engauge")?(bytes).map(Draft::finish)
}

/// The picture is always looked for, since the project must learn its size, and a trace may have to be made again.
pub(super) fn load(path: &Path) -> Result<Loaded, DocumentError> {
    let failed = |cause| DocumentError::Open { path: path.to_owned(), cause };
    let bytes = files::read(path, LARGEST_PROJECT).map_err(|error| failed(files::cause(&error)))?;
    let (mut project, source) = parse(&bytes).map_err(failed)?;
    let own = path.canonicalize().map_err(|error| failed(files::cause(&error)))?;
    let is_inside = matches!(source, Source::Inside(_) | Source::Page { .. });
    let drawn = if let Source::Page { page, scale, .. } = source { Some((page, scale)) } else { None };
    let (file, guess) = picture_file(source, &own, &mut project.picture);
    let picture = file.and_then(|file| {
        if is_inside {
            project.picture.embed(&file);
        }
        // The other program took the pixels as they are stored.
        let stored = Selection { stretched: Some(false), ..Selection::default() };
        let wish = drawn.map_or(Ok(stored), |(page, scale)| file.whole_page(page, scale))?;
        let (document, picture) = Document::for_file(&file, wish)?;
        project.picture =
            PictureLink { embedded: project.picture.embedded.take(), ..document.project().picture.clone() };
        Ok(picture)
    });
    trace_again(&mut project, picture.as_ref());
    Ok(Loaded { document: Document::imported(project, path), picture, warning: guess })
}

/// Makes its warning also tell of what the import has left behind.
pub(super) fn with_first_warning(loaded: Loaded) -> Loaded {
    let told: Vec<_> = loaded.warning.into_iter().chain(loaded.document.project().kept_warnings()).collect();
    let warning = told.first().map(|first| match told.len() {
        1 => first.clone(),
        count => format!("{first} (and {} more)", count - 1),
    });
    Loaded { warning, ..loaded }
}

/// Also says so where the picture is a guess. The link gets the path at which the picture is expected.
fn picture_file(
    source: Source,
    project: &Path,
    link: &mut PictureLink,
) -> (Result<PictureFile, DocumentError>, Option<String>) {
    let (path, guess) = match source {
        Source::Inside(bytes) | Source::Page { pdf: bytes, .. } => {
            link.path = project.to_string_lossy().into_owned();
            return (Ok(PictureFile { path: project.to_owned(), bytes }), None);
        }
        Source::Named(named) => (pictures::named(&named, project), None),
        Source::Unnamed => pictures::beside(project),
        Source::Unusable => (project.with_extension("png"), None),
    };
    link.path = path.to_string_lossy().into_owned();
    (PictureFile::read(&path).map_err(DocumentError::from), guess)
}

/// Traces each series that has come with marks only.
fn trace_again(project: &mut Project, picture: Result<&Picture, &DocumentError>) {
    for series in project.series.iter_mut().filter(|series| series.marks.start.is_some()) {
        let traced = picture.map_err(ToString::to_string).and_then(|picture| {
            trace::trace(picture, &series.marks, series.controls, &Progress::of_thread()).map_err(|it| it.to_string())
        });
        match traced {
            Ok(traced) => series.set_trace(traced),
            Err(cause) => {
                series.warnings.push(format!("the curve is not stored, and cannot be traced again: {cause}").into())
            }
        }
    }
}
