//! The document: what a project holds, how it changes, and how it is saved.

pub mod clicks;
pub mod config;
mod document;
mod error_bars;
mod history;
mod model;
pub mod points;
pub mod preferences;
pub mod profiles;
mod proposal;
pub mod recent;
pub mod recovery;
mod series;
pub mod shapes;
mod storage;
mod table;

pub use document::Document;
pub use error_bars::{End, Errors};
pub use history::History;
pub use model::{Data, ErrorBar, PictureLink, Point, Project, Series};
pub use table::{Row, SeriesTable, Table, TableError};
