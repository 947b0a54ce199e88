//! Tests of `mercury` that need a peer.
