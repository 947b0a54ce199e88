//! Tests of `dump flat` that need a peer.
