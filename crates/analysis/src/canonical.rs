//! The canonical order of a procedure's arguments.
