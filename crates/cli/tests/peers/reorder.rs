//! Tests of `reorder` that need a peer.
