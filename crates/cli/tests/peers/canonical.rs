//! Tests of `canonical` that need a peer.
