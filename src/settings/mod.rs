//! The person's own settings, which belong to no project.

pub mod clicks;
pub mod config;
pub mod preferences;
pub mod profiles;
pub mod recent;
