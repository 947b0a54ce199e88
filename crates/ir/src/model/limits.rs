//! The sizes past which a clause is refused, or is not followed. The reader has its own, on files and nesting.

/// The most arguments that a predicate may have.
pub const MAX_ARITY: u32 = 1024;

/// The most goals that a clause may have.
pub const MAX_GOALS: usize = 250_000;

/// The most procedures that call patterns add up to for one predicate. Declared ones are all kept.
pub const MAX_PROCEDURES: usize = 8;

/// A procedure with more arguments is wide: its profile, which can have the square of that in
/// flows, is far larger than its text.
pub const NARROW_ARITY: usize = 32;

/// The most pairs of arguments that the wide procedures of one file may have together, if they are
/// to get profiles. One predicate alone has no more.
pub const MAX_WIDE_PAIRS: usize = MAX_PROCEDURES * (MAX_ARITY as usize).pow(2);
