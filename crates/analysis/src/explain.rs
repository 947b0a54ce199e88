//! The roles of arguments.
