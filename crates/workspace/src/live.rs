//! Projects that change while they are analysed, as in an editor.
//!
//! A [`Host`] holds the inputs: folders, unsaved buffers, and what it has seen of the disk. It hands
//! out [`Snapshot`]s, which work out their answers when they are first asked, and never change. What
//! did not change is not read again. Between two snapshots, a [`Basis`] previews the findings of the
//! file that is being edited, and the last [`Resolved`] program still finds references.

mod cancel;
mod files;
mod host;
mod preview;
mod problem;
mod resolved;
mod setup;
mod snapshot;

pub use cancel::{Cancel, Cancelled};
pub use files::{Buffers, identity};
pub use host::Host;
pub use preview::Basis;
pub use problem::{Problem, Remark};
pub use resolved::Resolved;
pub use snapshot::Snapshot;
