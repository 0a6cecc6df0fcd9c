//! Many pictures at once.
