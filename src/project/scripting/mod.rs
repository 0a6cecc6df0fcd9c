//! What a script sees of a project.
