//! Tests of `explain` that need a peer.
