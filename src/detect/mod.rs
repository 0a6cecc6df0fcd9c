//! Reading a figure, in stages that each use only those before them, and aiming a mark at what is near it.

mod aim;
pub mod audit;
mod calibration;
mod charts;
mod figure;
mod layout;
mod legend;
mod missed;
mod perspective;
pub mod reading;
mod resolve;
mod scale;
mod scene;
mod second_axis;
mod second_opinion;
#[cfg(test)]
mod tests;
mod text;
mod transcript;

pub use aim::{Target, TargetKind, Want, frame_around, marker_radius, next_ink, slide, snap, targets, whiskers};
pub use figure::Figure;
pub use missed::{Find, Held, Missed, missed};
pub use resolve::read;
pub use second_opinion::follow;
pub use transcript::transcript;
