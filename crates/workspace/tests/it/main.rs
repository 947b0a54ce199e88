//! The crate on temporary folders.

mod baseline;
mod discover;
mod folder;
mod live;
mod settings;
mod write;
