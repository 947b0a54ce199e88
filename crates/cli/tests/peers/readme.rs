//! Tests of `readme` that need a peer.
