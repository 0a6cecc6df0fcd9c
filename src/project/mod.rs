//! The document: what a project holds, how it changes, and how it is saved.

mod document;
mod history;
mod model;
pub mod preferences;
mod proposal;
mod storage;
mod table;

pub use document::Document;
pub use history::History;
pub use model::{Data, ErrorBar, PictureLink, Point, Project, Series, Traced};
pub use table::{Row, SeriesTable, Table, TableError};
