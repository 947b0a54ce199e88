//! Tests of `modes` that need a peer.
