//! Tests of `taint` that need a peer.
