//! What hornflow's own crates share. It may change in any release.

/// The table of built-ins.
pub mod builtins {
    pub use crate::builtins::{
        Access, Availability, Builtin, BuiltinId, Construct, HookScope, Part, Sort, Store, Trait,
        Usage, WEB_ENDPOINTS,
    };
}

/// Predicates, their definitions and their flat procedures.
pub mod model {
    pub use crate::model::definition::{
        CLOSURE, Callee, Clause, Definition, Expr, FoldedRows, Goal, GoalKind, Unification,
        Variable,
    };
    pub use crate::model::digraph::{Components, Lists};
    pub use crate::model::flat::{
        Approximation, Atom, FlatClause, Functor, Link, LinkKind, LinkSource, Op, Operand, ProcId,
        Procedure, Procedures, Reason, Step, Var, VariableInfo,
    };
    pub use crate::model::limits::{MAX_ARITY, MAX_GOALS, MAX_PROCEDURES};
    pub use crate::model::mode::{ArgMode, MetaArg, Modes};
    pub use crate::model::origin::{FileId, IdxRange, Place};
    pub use crate::model::predicate::{
        DeclaredArg, Generated, ModeDeclaration, PredId, Predicate, PredicateKind,
    };
    pub use crate::model::prefetch::prefetch;
    pub use crate::model::text::{words, write_atom};
}

/// Flat procedures as text.
pub mod print {
    pub use crate::modes::print::{ClauseText, FlatPrinter};
}

/// Mode inference under other weights, for `cargo xtask fit-modes`.
pub mod infer {
    pub use crate::modes::infer::clue::{Clue, NotedClue, WEIGHTS, Weights};
    pub use crate::modes::infer::network::{HALF_BELIEVED, ROUNDS, SCORE_UNIT, strength};
    pub use crate::modes::infer::{Inference, Primary};
}

/// Files as they were read.
pub mod source {
    pub use crate::source::project::{
        FileRole, Item, Load, LoadKind, LoadTime, Need, SourceFile, Whereabouts,
    };
    pub use crate::source::reuse::ReadCache;
}

/// Prolog as it is written, and how its names resolve.
pub mod prolog {
    pub use crate::front::prolog::pldoc::{Template, templates_above};
    pub use crate::front::prolog::{
        ClauseForm, Indicator, Names, NamespaceId, Region, WrittenClause, directive_goal,
        each_listed, module_header, unit_after,
    };
}

/// Mercury as it is written.
pub mod mercury {
    pub use crate::front::mercury::{Imports, describe_mercury_library, is_state_pair};
}

/// What in a written term refers to a predicate.
pub mod refs {
    pub use crate::front::terms::subterms;
    pub use crate::refs::Revision;
    pub use crate::refs::{
        Argument, ClauseView, Clauses, Context, Doubt, Form, FormatDirective, Lambda, Leaf,
        Meeting, Met, MetaArguments, Module, Named, Namesakes, Primitive, Question, Reading,
        Reference, ReferenceKind, Refs, Resolver, RunArgument, Scope, Search, Site, Slots, Trail,
        Unit, control_usages, each_variable, format_directives, name_span, proper_list,
        spelled_text, text_of,
    };
}
