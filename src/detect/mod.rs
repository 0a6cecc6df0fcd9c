//! Reading the figure by itself: what a mark should snap to, and the axes.

mod aim;
mod blob;
mod components;
mod ink;
mod lattice;
mod raster;
mod rules;
pub mod shapes;
mod sheet;
#[cfg(test)]
mod sketch;
mod stroke;
mod survey;
mod target;
#[cfg(test)]
mod tests;
mod ticks;
mod upright;

pub use aim::{next_ink, slide, snap};
pub use survey::targets;
pub use target::{Target, TargetKind, Want};
