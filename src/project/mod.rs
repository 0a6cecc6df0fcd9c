//! The document: what a project holds, how it changes, and how it is saved.

pub mod built_ins;
pub mod check;
pub mod clicks;
mod computed;
pub mod config;
pub mod csv_form;
mod document;
mod error_bars;
mod history;
mod model;
pub mod points;
pub mod preferences;
pub mod preparing;
pub mod profiles;
mod proposal;
pub mod recent;
pub mod recovery;
pub mod relink;
pub mod scripting;
mod series;
pub mod shapes;
mod source;
pub mod storage;
mod table;
pub mod template;
mod warnings;

pub use document::{Document, DocumentError, Loaded, absolute};
pub use error_bars::{End, Errors};
pub use history::History;
pub use model::{Data, ErrorBar, PictureLink, Point, Project, Series};
pub use table::{Row, SeriesTable, Table, TableError};
