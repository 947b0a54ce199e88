//! A project's files on disk: finding, reading and writing them. It knows no terminal.

#![warn(missing_docs)]

mod attributes;
mod baseline;
mod discover;
mod disk;
mod live;
mod paths;
mod save;
// The fields are the keys of the file, which docs/settings.md describes.
#[allow(missing_docs)]
mod settings;
mod write;

pub use disk::Disk;

/// What hornflow's front ends share. It may change in any release. Errors are messages for the
/// user, which may hold any character of a path: the front end escapes them for its display.
#[doc(hidden)]
pub mod internal {
    pub use crate::baseline::Baseline;
    pub use crate::baseline::keyed::KeyedBaseline;
    pub use crate::discover::{Discovery, Exclusions, is_stdin};
    pub use crate::disk::read_source;
    pub use crate::save::replace_file;
    pub use crate::settings::{
        CheckSettings, Extent, OrderSetting, Settings, SettingsError, TaintSettings, first_settings,
    };
    pub use crate::write::{
        Change, Interrupt, Lock, Recovery, WriteOptions, recover, write_all_or_none,
    };

    /// Projects that change while they are analysed.
    pub mod live {
        pub use crate::live::{
            Basis, Buffers, Cancel, Cancelled, Host, Problem, Remark, Resolved, Snapshot, identity,
        };
    }
}

/// A path for a message. It stays on one line, as a line break separates a message's parts.
fn one_line(path: &std::path::Path) -> String {
    path.to_string_lossy().replace('\n', "\\n").replace('\t', "\\t")
}
