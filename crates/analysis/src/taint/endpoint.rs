//! Sources and sinks.

use std::fmt;

use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Callee, Op, PredId};
use hornflow_ir::{Program, Selector, SelectorError};
use hornflow_syntax::Symbol;

/// One argument of a predicate, with source or without.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    selector: Selector,
    defined: Option<PredId>,
    /// The name and arity of the predicates without source that it stands for.
    external: Option<(Symbol, u32)>,
    pub(super) position: usize,
}

impl Endpoint {
    /// The argument at `position`, counted from 0, which must be below the selector's arity.
    ///
    /// The selector may name a predicate of the program, a built-in, or an unknown predicate that
    /// the program calls.
    pub fn new(
        program: &Program,
        selector: &Selector,
        position: usize,
    ) -> Result<Endpoint, SelectorError> {
        let name = Symbol::new(selector.name());
        let is_undefined = selector.find_all(program).is_empty();
        let external = selector.arity().map(|arity| (name, arity)).filter(|&(name, arity)| {
            let library = BuiltinId::find(name, arity).map(|id| id.get().library);
            let in_scope = |library: Option<Symbol>| {
                let own = library.map_or("system", Symbol::as_str);
                selector.scope().is_none_or(|scope| own.rsplit('/').next() == Some(scope))
            };
            library.is_some_and(in_scope) || is_undefined && is_called_unknown(program, name, arity)
        });
        let defined =
            if is_undefined && external.is_some() { None } else { Some(selector.find(program)?) };
        Ok(Endpoint { selector: selector.clone(), defined, external, position })
    }

    pub(super) fn defined(&self) -> Option<PredId> {
        self.defined
    }

    /// Whether an atom that calls `callee` with that many arguments calls this predicate.
    pub(super) fn is_called(&self, program: &Program, callee: Callee, arity: u32) -> bool {
        match callee {
            Callee::Defined(id) => self.defined == Some(id),
            _ => self
                .external
                .is_some_and(|own| own.1 == arity && own.0 == program.callee_name(callee)),
        }
    }
}

fn is_called_unknown(program: &Program, name: Symbol, arity: u32) -> bool {
    let wanted = Op::External { callee: Callee::Unknown(name), arity };
    program
        .procedures()
        .list
        .iter()
        .any(|procedure| procedure.atoms.iter().any(|atom| atom.op == wanted))
}

/// `PRED:POSITION`, with the position counted from 1.
impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.selector, self.position + 1)
    }
}
