//! How messages name predicates and list things.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, Op, Predicate, PredicateKind};
use hornflow_syntax::quote_atom;

/// A predicate as one call names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Called {
    pub callee: Callee,
    pub arity: u32,
}

impl Called {
    /// What an atom calls, if it is a call.
    pub fn by(program: &Program, op: Op) -> Option<Called> {
        match op {
            Op::Call(id) => {
                let id = program.procedures().get(id).predicate;
                Some(Called { callee: Callee::Defined(id), arity: program.predicate(id).arity })
            }
            Op::External { callee, arity } => Some(Called { callee, arity }),
            _ => None,
        }
    }

    pub fn text(self, program: &Program) -> String {
        let arity = match self.callee {
            Callee::Defined(id) => return indicator(program.predicate(id)),
            Callee::Builtin(id) => id.get().arity,
            Callee::Unknown(_) | Callee::Variable => self.arity,
        };
        format!("{}/{arity}", quote_atom(program.callee_name(self.callee).as_str()))
    }
}

/// `name/arity`, or `name//arity` for a grammar rule, with the name quoted if it must be.
pub fn indicator(predicate: &Predicate) -> String {
    let name = quote_atom(predicate.name.as_str());
    match predicate.kind {
        PredicateKind::Grammar => format!("{name}//{}", predicate.visible_arity()),
        PredicateKind::Directives => "a directive".to_owned(),
        PredicateKind::Plain | PredicateKind::Function => format!("{name}/{}", predicate.arity),
    }
}

/// "A", "A and B", "A, B and C", or the first few and a count of the rest.
pub fn in_words(items: &[impl AsRef<str>], conjunction: &str) -> String {
    each_in_words(items.iter().map(AsRef::as_ref), conjunction)
}

/// As [`in_words`]. Only the first few are kept.
pub(crate) fn each_in_words<'a>(
    mut items: impl Iterator<Item = &'a str>,
    conjunction: &str,
) -> String {
    const LISTED: usize = 6;
    let mut words: Vec<&str> = items.by_ref().take(LISTED).collect();
    let rest = if words.len() < LISTED { 0 } else { items.count() };
    let others = format!("{} others", rest + 1);
    if rest > 0 {
        words[LISTED - 1] = &others;
    }
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => words.concat(),
    }
}
