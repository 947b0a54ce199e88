//! Tests of `slice` that need a peer.
