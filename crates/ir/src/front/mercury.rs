//! The Mercury front end.
//!
//! The declarations of all modules go into a catalog. Then each clause, in parallel, loses its
//! syntactic sugar, has its names resolved by the declared types, and is written as a definition.

mod catalog;
mod declare;
mod desugar;
mod emit;
mod imports;
mod instance;
mod insts;
mod lower;
mod meaning;
mod modules;
mod name;
mod references;
mod resolve;
mod routine;
mod scan;
mod scopes;
mod siblings;
mod solver;
mod standard;
mod tree;
mod types;

pub use imports::Imports;
pub(crate) use lower::lower;
pub use name::is_state_pair;
pub(crate) use references::references;
pub(crate) use siblings::Siblings;
pub use standard::describe_mercury_library;
