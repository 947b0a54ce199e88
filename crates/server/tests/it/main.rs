//! The server, driven through its protocol as an editor would.

mod actions;
mod diagnostics;
mod editor;
mod incremental;
mod navigation;
mod protocol;
mod reading;
mod wire;
