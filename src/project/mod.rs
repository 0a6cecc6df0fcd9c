//! The document: what a project holds, how it changes, and how it is saved.

mod document;
mod history;
mod model;
mod storage;
mod table;

pub use document::{Document, DocumentError, Loaded};
pub use history::History;
pub use model::{Data, ErrorBar, PictureLink, Point, Project, Series, Traced};
pub use table::{Row, SeriesTable, Table, TableError};
