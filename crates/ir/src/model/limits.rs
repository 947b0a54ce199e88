//! The sizes past which a clause is refused. The reader has its own, on files and nesting.

/// The most arguments that a predicate may have.
pub const MAX_ARITY: u32 = 1024;

/// The most goals that a clause may have.
pub const MAX_GOALS: usize = 250_000;

/// The most procedures that call patterns add up to for one predicate. Declared ones are all kept.
pub const MAX_PROCEDURES: usize = 8;
