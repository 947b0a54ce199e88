//! Tests of `profile` that need a peer.
