//! Tests of `run` that need a peer.
