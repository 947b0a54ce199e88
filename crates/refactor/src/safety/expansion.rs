//! Follows the clauses and goals that an expansion is handed, to see which of them it looks into.

use hornflow_ir::internal::builtins::{BuiltinId, Part, Trait, Usage};
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{
    Clauses, Form, Met, Module, Question, Reference, ReferenceKind, Search, Site,
};
use hornflow_syntax::{Symbol, Term, TermKind};

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::ObstacleKind;
use super::watch::{BUDGET, Sight, sight};

/// Code of any predicate: all that is loaded, or the goals inside the calls of one name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Code {
    inside: Option<Symbol>,
}

impl Question for Code {
    fn is_forward(&self) -> bool {
        true
    }

    /// Once code has matched a name, only the predicates of that name are affected.
    fn is_settled_by<'a>(&self, clauses: &Clauses<'a>, site: &Site<'a>, position: usize) -> bool {
        match site.row {
            _ if site.kind != ReferenceKind::Call => false,
            Some(row) if row.is(Trait::Builds) => position == 0 && tested_name(site).is_some(),
            Some(row) => {
                row.is(Trait::Pure) && site.arity == 2 && site.arg(1 - position).is_some_and(names)
                    || site.term.is("=", 2) && site.arg(1 - position).is_some_and(names)
            }
            None => {
                let mut heads = clauses
                    .clauses_of(site.callee, site.arity)
                    .filter(|it| it.kind == ReferenceKind::Head)
                    .peekable();
                heads.peek().is_some() && heads.all(|head| head.arg(position).is_some_and(names))
            }
        }
    }
}

/// The name that `functor/3`, `=..` or their kin is given.
fn tested_name(site: &Site<'_>) -> Option<Symbol> {
    let name =
        site.arg(1).map(|it| if site.arity == 2 && it.is("[|]", 2) { it.arg(0) } else { it })?;
    (name.kind() == TermKind::Atom).then(|| name.name())
}

/// Whether a term only holds clauses or goals together.
fn is_frame(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        (":-" | "-->" | "=>" | "==>" | "[|]" | "," | ";" | "|" | "->" | "*->" | ":", 2)
            | (":-" | "\\+" | "{}", 1)
    )
}

/// Whether a pattern matches the code of one name only.
fn names(pattern: Term<'_>) -> bool {
    pattern.functor().is_some_and(|(name, arity)| !is_frame(name, arity))
}

pub(super) fn block<'a>(modules: &Modules<'a>, clauses: &Clauses<'a>, facts: &mut Facts) {
    for (id, predicate) in modules
        .predicates()
        .filter(|&(id, _)| clauses.resolver.hook(id).is_some_and(|row| row.is(Trait::Expands)))
    {
        for head in clauses
            .clauses_of(Callee::Defined(id), predicate.arity)
            .filter(|it| it.kind == ReferenceKind::Head)
        {
            let scope = modules.expanded_by(id, head.unit.namespace);
            let mut expansion = Expansion { modules, clauses, facts, scope, hook: head.place() };
            expansion.follow(id, &head);
        }
    }
}

struct Expansion<'c, 'a> {
    modules: &'c Modules<'a>,
    clauses: &'c Clauses<'a>,
    facts: &'c mut Facts,
    /// The namespaces whose text it expands, sorted.
    scope: Vec<NamespaceId>,
    hook: Place,
}

impl<'a> Expansion<'_, 'a> {
    fn follow(&mut self, hook: PredId, head: &Site<'a>) {
        let mut search = Search::new(self.clauses, BUDGET);
        head.arg(0)
            .into_iter()
            .for_each(|it| search.ask(head.unit, it, Code { inside: None }, Module::Any, &[]));
        let mut looked = Vec::new();
        while let Some(meeting) = search.next() {
            let (code, path) = (meeting.question(), meeting.path());
            match &meeting.met {
                Met::Term(term) if !path.is_empty() || term.functor().is_none() => {}
                &Met::Term(term) if !names(term) => {
                    let parts = term
                        .args()
                        .skip(usize::from(matches!(Form::of_goal(term), Form::Qualified(..))));
                    parts.for_each(|part| search.ask_on(&meeting, part, code, Module::Any, &[]));
                }
                &Met::Term(term) => {
                    self.named(
                        term.name(),
                        Some(term.arity() as u32),
                        Place { file: meeting.unit.file, span: term.span() },
                    );
                    for (at, arg) in term.args().enumerate() {
                        if self.runs(term.name(), term.arity() as u32, at) {
                            search.ask_on(
                                &meeting,
                                arg,
                                Code { inside: Some(term.name()) },
                                Module::Any,
                                &[],
                            );
                        }
                    }
                }
                Met::Call(site, 0)
                    if path.is_empty()
                        && site.is(Trait::Builds)
                        && let Some(name) = tested_name(site) =>
                {
                    self.named(name, None, site.place())
                }
                Met::Call(site, at)
                    if sight(self.clauses, self.facts, site, *at, path) == Sight::Everything =>
                {
                    let count =
                        site.list(site.arity as usize - 1).filter(|_| site.is(Trait::Builds));
                    looked.push((
                        code,
                        count.map(|list| list.len() + usize::from(site.arity == 3) - 1),
                        site.place(),
                    ));
                }
                // What comes back inside other than a goal has become data.
                Met::Head(result, 1..)
                    if result.callee == Callee::Defined(hook)
                        && !path.iter().all(|part| self.is_code(part)) =>
                {
                    looked.push((code, None, result.place()))
                }
                _ => {}
            }
        }
        looked.extend(search.ran_out().then_some((Code { inside: None }, None, self.hook)));
        looked.sort_by_key(|&(code, count, place)| (code.inside, count, place));
        looked.dedup_by_key(|&mut (code, count, _)| (code, count));
        looked.into_iter().for_each(|(code, count, place)| self.looked_at(code, count, place));
    }

    /// Whether some predicate of this name and arity runs an argument.
    fn runs(&self, name: Symbol, arity: u32, position: usize) -> bool {
        let is_run = |usage: Usage| usage.is_run() || usage == Usage::Clause;
        BuiltinId::find(name, arity).is_some_and(|row| is_run(row.get().usage(position)))
            || self
                .modules
                .namesakes
                .of(name, arity)
                .iter()
                .any(|&id| self.clauses.resolver.meta.at(id, position).next().is_some())
    }

    fn is_code(&self, part: &Part) -> bool {
        match *part {
            Part::Argument { name, arity, position } => {
                is_frame(name.as_str(), arity as usize) || self.runs(name, arity, position as usize)
            }
            _ => true,
        }
    }

    fn is_in_scope(&self, reference: &Reference) -> bool {
        reference.kind.has_arguments()
            && reference.unit.is_some_and(|it| self.scope.binary_search(&it.namespace).is_ok())
    }

    fn block(&mut self, id: PredId, place: Place) {
        self.facts.obstruct(id, ObstacleKind::Expansion.at(place).because(Some(self.hook)));
    }

    /// The expansion knows the code of one name.
    fn named(&mut self, name: Symbol, written: Option<u32>, place: Place) {
        let fits =
            |&(arity, _): &(u32, _)| written.is_none_or(|own| arity == own || arity == own + 2);
        for &id in self.modules.namesakes.named(name).filter(fits).flat_map(|(_, all)| all) {
            if self.modules.program.refs().to(id).any(|it| {
                self.is_in_scope(it) && written.is_none_or(|own| it.written_arity() as u32 == own)
            }) {
                self.block(id, place);
            }
        }
    }

    /// The expansion looks at the arguments of any code, or of any with `count` of them.
    fn looked_at(&mut self, code: Code, count: Option<usize>, place: Place) {
        let program = self.modules.program;
        for outer in
            program.refs().all().iter().filter(|it| self.is_in_scope(it)).collect::<Vec<_>>()
        {
            let affected = match code.inside {
                None => std::slice::from_ref(outer),
                Some(name) if program.callee_name(outer.callee) == name => {
                    program.refs().inside(outer.place)
                }
                Some(_) => &[],
            };
            let affected =
                affected.iter().filter(|it| count.is_none_or(|count| it.written_arity() == count));
            affected.filter_map(|it| it.callee.defined()).for_each(|id| self.block(id, place));
        }
    }
}
