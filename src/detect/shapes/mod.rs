//! Markers, error bars and bars.
