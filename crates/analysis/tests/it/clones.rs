//! Clone detection.
