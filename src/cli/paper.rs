//! `unplot auto --every-figure`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};

use super::auto::Job;
use super::failure::Failure;
use super::{picture, reading};
use crate::axes::Mode;
use crate::detect::reading::SeriesKind;
use crate::doubt::{Kind, Subject};
use crate::dtc::Allowance;
use crate::formats::Format;
use crate::picture::{Figure, PictureFile, Selection};
use crate::progress::Progress;
use crate::project::{Document, Project, Table};

pub fn run(job: &Job, path: &Path) -> Result<(), Failure> {
    if job.output.format.holds_one_picture() {
        return Err(Failure::usage("that format holds one picture, so it cannot hold every figure"));
    }
    let file = picture::file(path)?;
    let figures = file.figures().map_err(Failure::failed)?;
    let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {msg}").unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::new(figures.len() as u64).with_style(style);
    let (mut whole, mut first) = (Table { is_paper: true, ..Table::default() }, None::<Project>);
    for figure in &figures {
        bar.set_message(figure.name());
        let owner = format!("{}: ", figure.name());
        match digitize(job, &file, figure) {
            Ok(Some((mut document, mut table))) => {
                keep(job, &mut document, figure)?;
                table.attribute_doubts(&owner);
                // A workbook has a sheet for each.
                let named = table.series.iter_mut().filter(|_| job.output.format != Format::Xlsx);
                named.for_each(|series| series.name.insert_str(0, &owner));
                whole.join(table);
                // The first gives the form of the export, and each calibration that of its dates.
                let own = document.project();
                first.get_or_insert_with(|| own.clone()).calibrations.extend(own.calibrations.iter().cloned());
            }
            Ok(None) => whole.tell(&Kind::NoChart.about(Subject::Figure), &owner, None),
            Err(Failure::Failed(cause)) => {
                whole.tell(&Kind::UnreadFigure { cause }.about(Subject::Figure), &owner, None)
            }
            Err(failure) => return Err(failure),
        }
        bar.inc(1);
    }
    bar.finish_and_clear();
    let Some(project) = first else {
        super::output::tell_doubts(&whole);
        return Err(Failure::Failed(format!("no chart could be read in {}", path.display())));
    };
    job.output.write(&project, whole, None)
}

/// `None` for a figure that is no chart.
fn digitize(job: &Job, file: &PictureFile, figure: &Figure) -> Result<Option<(Document, Table)>, Failure> {
    let _allowance = Allowance::of(job.output.setting.time_limit);
    let (document, picture) =
        job.source.open_part(file, figure.selection(), |document| job.output.prepare(document))?;
    let found = reading::read(
        document.project(),
        &crate::detect::Figure::new(Arc::new(picture)),
        &job.request,
        &Progress::default(),
    )?;
    let mut references = found.axes.iter().flat_map(|it| it.calibration.x_refs.iter().chain(&it.calibration.y_refs));
    let is_chart = found.series.iter().any(|series| series.kind == SeriesKind::Sectors)
        || references.any(|reference| !reference.value.is_empty())
        || found.axes.iter().any(|axes| axes.calibration.mode == Mode::ThreePoints);
    if !is_chart {
        return Ok(None);
    }
    let document = job.take(document, found)?;
    let table = job.output.format.table_of(document.project()).map_err(Failure::failed)?;
    Ok(Some((document, table)))
}

/// Saves its project, if that is asked for, under a name with its page and number.
fn keep(job: &Job, document: &mut Document, figure: &Figure) -> Result<(), Failure> {
    let named = |path: &PathBuf| {
        let number =
            if figure.number == Selection::WHOLE_PAGE { String::new() } else { format!("-f{}", figure.number) };
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-p{}{number}.ron", figure.page));
        path.with_file_name(name)
    };
    job.output.keep(document, job.output.flags.save.as_ref().map(named).as_deref())
}
