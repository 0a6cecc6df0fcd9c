//! Quick checks of a saved project.
