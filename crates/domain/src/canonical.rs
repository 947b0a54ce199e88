//! Canonical labelling of graphs.
