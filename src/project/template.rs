//! One project applied to another picture of the same layout.
