//! Tests of `report` that need a peer.
