//! Tests of `reference` that need a peer.
