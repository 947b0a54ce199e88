//! What hornflow's own crates share. It may change in any release.

/// What it takes to make one predicate of two.
pub mod merge {
    pub use crate::compare::declarations::{Declaration, declarations};
    pub use crate::compare::lockstep::{Twins, twins, written_clauses};
    pub use crate::compare::mismatch::MismatchKind;
    pub use crate::compare::runnable::{compound, forwarding_clause};
}

/// Orders of arguments.
pub mod order {
    pub use crate::order::conventional::{
        Cell, Evidence, Key, Note, POINTS_PER_UNIT, WHOLE, Weights,
    };
    pub use crate::order::{Layout, OrderKind};
}

/// Words and names for arguments.
pub mod roles {
    pub use crate::names::{Namer, argument_names, is_made_up, made_up_name, shaped_names};
    pub use crate::roles::{
        CallOnFlow, FlowSites, Influence, RankedFlows, calls_on_flows, flow_sites,
    };
    pub use crate::words::{in_words, indicator};
}

/// The rules of `check`.
pub mod lints {
    pub use crate::lints::{
        Applicability, Case, Change, Fix, Model, models, observe_cases, suppression_warnings,
    };
}

/// Slices.
pub mod slice {
    pub use crate::slice::{Criterion, SlicePoint, slice};
}
