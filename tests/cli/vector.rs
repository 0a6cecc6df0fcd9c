//! PDF, SVG and TIFF of several pages.

mod files;
mod opening;
mod reading;
mod seeing;
