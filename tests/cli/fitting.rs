//! `unplot fit`.
