//! Paths from a source argument to a sink.
