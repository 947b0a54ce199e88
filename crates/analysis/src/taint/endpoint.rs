//! Sources, sinks and sanitizers.

use std::fmt;

use hornflow_ir::internal::builtins::{BuiltinId, WEB_ENDPOINTS};
use hornflow_ir::internal::model::{Callee, Op, PredId};
use hornflow_ir::{Program, Selector};
use hornflow_syntax::Symbol;

/// A selector that names no predicate or several, or a position that is no argument's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QueryError(String);

impl fmt::Display for QueryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for QueryError {}

/// A predicate, with source or without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Target {
    pub defined: Option<PredId>,
    /// The name and arity of the predicates without source that it stands for.
    pub external: Option<(Symbol, u32)>,
}

impl Target {
    pub fn new(program: &Program, selector: &Selector) -> Result<Target, QueryError> {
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
        let defined = (!is_undefined || external.is_none()).then(|| selector.find(program));
        let defined = defined.transpose().map_err(|error| QueryError(error.to_string()))?;
        Ok(Target { defined, external })
    }

    /// Whether a call of `callee` with that many arguments calls this predicate.
    pub fn is_called(self, program: &Program, callee: Callee, arity: u32) -> bool {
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
    let mut atoms = program.procedures().list.iter().flat_map(|procedure| &procedure.atoms);
    atoms.any(|atom| atom.op == wanted)
}

/// A source or a sink: one argument of a predicate. It is shown as `PRED:POSITION`, with the
/// position counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    predicate: Selector,
    pub(super) position: usize,
    pub(super) target: Target,
    /// It comes from a preset, so nothing is said of it if the program does not use it.
    pub(super) is_optional: bool,
}

impl Endpoint {
    pub(super) fn new(
        program: &Program,
        predicate: &Selector,
        position: usize,
    ) -> Result<Endpoint, QueryError> {
        let target = Target::new(program, predicate)?;
        if predicate.arity().is_some_and(|arity| position >= arity as usize) {
            return Err(QueryError(format!("`{predicate}` has no argument at index {position}")));
        }
        Ok(Endpoint { predicate: predicate.clone(), position, target, is_optional: false })
    }

    /// The predicate, as it was named.
    pub fn predicate(&self) -> &Selector {
        &self.predicate
    }

    /// The argument, counted from 0.
    pub fn position(&self) -> usize {
        self.position
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.predicate, self.position + 1)
    }
}

/// Adds an endpoint, unless it is listed under any name.
pub(super) fn add(list: &mut Vec<Endpoint>, new: Endpoint) {
    match list.iter_mut().find(|old| (old.target, old.position) == (new.target, new.position)) {
        Some(old) => old.is_optional &= new.is_optional,
        None => list.push(new),
    }
}

/// A list of sources and sinks for one kind of program. It may grow in any release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// From HTTP input to shells, processes, files, queries and goals.
    Web,
}

impl Preset {
    /// The sources and the sinks. None is a program's own predicate that only shares a name.
    pub(super) fn endpoints(self, program: &Program) -> [Vec<Endpoint>; 2] {
        let [mut sources, mut sinks] = [Vec::new(), Vec::new()];
        let Preset::Web = self;
        let lines = WEB_ENDPOINTS.lines().filter(|line| !line.starts_with('%'));
        for (role, list) in lines.filter_map(|line| line.split_once(' ')) {
            let endpoints =
                list.split(' ').map(|word| listed(program, word).expect("a well-formed endpoint"));
            if role == "source" { &mut sources } else { &mut sinks }.extend(endpoints);
        }
        [sources, sinks]
    }
}

fn listed(program: &Program, word: &str) -> Option<Endpoint> {
    let (predicate, position) = word.rsplit_once(':')?;
    let predicate: Selector = predicate.parse().ok()?;
    let is_library = |&id: &PredId| program.resolver().library_row(id).is_some();
    let target = Target {
        defined: predicate.find_all(program).into_iter().find(is_library),
        external: Some((Symbol::new(predicate.name()), predicate.arity()?)),
    };
    Some(Endpoint {
        predicate,
        position: position.parse::<usize>().ok()? - 1,
        target,
        is_optional: true,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_preset_names_only_arguments_that_the_table_has() {
        let program = Program::new(hornflow_ir::Project::from_texts([("a.pl", "")]), &[]);
        for endpoint in Preset::Web.endpoints(&program).concat() {
            let (name, arity) = endpoint.target.external.unwrap();
            assert!(
                BuiltinId::find(name, arity).is_some() && endpoint.position < arity as usize,
                "{endpoint}"
            );
        }
    }
}
