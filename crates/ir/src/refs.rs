//! What in a written term refers to a predicate. Nothing else decides that.
//!
//! | piece | answers |
//! |---|---|
//! | [`Form`] | what a term is when it is run: a conjunction, a call, terminals… |
//! | [`Resolver`] | what a name means in a module, and what the callee does with each argument |
//! | [`MetaArguments`] | which arguments each predicate runs, declared or not |
//! | [`Reading`] | which terms of one clause name predicates, and what becomes of the others |
//! | [`Refs`] | the readings of all clauses: by place and by predicate |
//! | [`Revision`] | the same after an edit of one file, where that resolves no name again |
//! | [`Search`] | which terms can reach a place, where they are not written out |
//! | [`call_graph`] | which predicates each one calls, as lowered |
//!
//! Lowering asks the first three as it translates. The index is built when it is first needed.

mod callee_cache;
mod calls;
mod declaration;
mod form;
mod format;
mod index;
mod meta;
mod namesakes;
mod reading;
mod reference;
mod resolver;
mod revision;
mod templates;
mod values;
mod walk;

pub(crate) use callee_cache::CalleeCache;
pub(crate) use calls::call_graph;
pub use form::{Form, Html, Lambda, Primitive, control_usages, each_variable, proper_list};
pub(crate) use format::format_arguments;
pub use format::{FormatDirective, format_directives, spelled_text, text_of};
pub use index::Refs;
pub use meta::{Context, MetaArguments, RunArgument};
pub use namesakes::Namesakes;
pub use reading::{Argument, Leaf, Named, Reading, Unit};
pub use reference::{Doubt, Reference, ReferenceKind, Slots, name_span};
pub use resolver::{Module, Resolver, Scope};
pub use revision::Revision;
pub use values::{ClauseView, Clauses, Meeting, Met, Question, Search, Site, Trail};
