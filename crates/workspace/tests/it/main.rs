//! The crate on temporary folders.

mod baseline;
mod discover;
mod folder;
mod settings;
mod write;
