//! The figure with the result drawn over it.
