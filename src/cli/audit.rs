//! Comparing the references of the command line with the figure's labels.

use super::failure::Failure;
use crate::detect::Figure;
use crate::progress::Progress;
use crate::project::{Audit, Document, Project};

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Calibration")]
pub struct AuditFlags {
    /// The references are meant to differ from the figure's labels, as values in other units do
    #[arg(long)]
    accept_references: bool,
}

/// Of the first calibration, which is the one that the flags give.
pub fn audit(project: &Project, figure: &Figure, progress: &Progress) -> Result<Audit, Failure> {
    project.audit(0, figure, progress).map_err(Failure::failed)
}

impl AuditFlags {
    pub fn take(self, document: &mut Document, audit: &Audit) {
        document.history.amend(|project| {
            project.take_audit(audit);
            while let Some(doubt) =
                project.own_doubts().iter().find(|it| self.accept_references && it.kind.is_of_audit())
            {
                project.accept(doubt);
            }
        });
    }

    pub fn run(self, document: &mut Document, figure: &Figure, progress: &Progress) -> Result<(), Failure> {
        audit(document.project(), figure, progress).map(|audit| self.take(document, &audit))
    }
}
