//! Tests of `graph` that need a peer.
