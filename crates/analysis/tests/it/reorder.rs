//! Edits that reorder arguments.
