//! Tests of `clones` that need a peer.
