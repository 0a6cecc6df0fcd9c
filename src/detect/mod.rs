//! Reading the figure by itself: what a mark should snap to, the axes, and the series.

mod adaptor;
mod aim;
mod blob;
mod components;
mod figure;
mod frame;
mod hue;
mod ink;
mod lattice;
mod proposal;
mod raster;
mod read;
pub mod reading;
mod rules;
mod series;
pub mod shapes;
mod sheet;
mod slide;
mod stroke;
mod survey;
mod target;
#[cfg(test)]
mod tests;
mod ticks;
mod upright;
mod vector;

pub use adaptor::{Figure, read};
pub use aim::{next_ink, snap};
pub use ink::{Bounds, chroma, contrast, magnification, papers};
pub use proposal::plot_around;
pub use slide::slide;
pub use survey::targets;
pub use target::{Target, TargetKind, Want};
