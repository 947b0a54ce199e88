//! Tests of `normalize` that need a peer.
