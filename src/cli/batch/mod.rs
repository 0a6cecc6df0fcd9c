//! One job done on many pictures.
