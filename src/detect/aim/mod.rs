//! From a rough place to an exact one, at once. It looks at the pixels near the place, and needs no reading of the figure.

mod blob;
mod chain;
mod exact;
mod hue;
mod lattice;
mod overview;
mod rules;
mod slide;
mod snap;
mod strand;
mod stroke;
mod survey;
mod target;
mod ticks;
mod whiskers;

pub(super) use chain::rough_paths;
pub use slide::slide;
pub use snap::{marker_radius, next_ink, snap};
pub use survey::{frame_around, targets};
pub use target::{Target, TargetKind, Want};
pub use whiskers::whiskers;
