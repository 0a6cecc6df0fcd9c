//! `check`, `show` and `relink`.
