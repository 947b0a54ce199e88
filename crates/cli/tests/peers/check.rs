//! Tests of `check` that need a peer.
