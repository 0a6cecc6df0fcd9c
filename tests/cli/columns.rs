//! `unplot columns`, and computed columns in exports.
