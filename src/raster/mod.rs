//! Pixels as such: colours and their distances, the paper, levels of ink, and the patches and middle lines of those.

mod bounds;
mod color;
mod components;
mod hump;
mod levels;
mod paper;
mod shades;
mod skeleton;

pub use bounds::Bounds;
pub use color::Color;
pub use components::{Component, Run, Sets, Touch, components};
pub use hump::Hump;
pub use levels::Raster;
pub use paper::{ink, ink_around, magnification, paper, papers};
pub use shades::{
    Rgb, apart, blended, by_lightness, chroma, color, color_difference, contrast, dot, hue, hue_difference, lightness,
    mean_color, minus, pixel, rgb,
};
pub use skeleton::{Branch, branches};
