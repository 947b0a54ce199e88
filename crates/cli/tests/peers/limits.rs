//! Tests of `limits` that need a peer.
