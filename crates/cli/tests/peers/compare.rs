//! Tests of `compare` that need a peer.
