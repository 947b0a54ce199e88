//! Tests of `dump terms` that need a peer.
