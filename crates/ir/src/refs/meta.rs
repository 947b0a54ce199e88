//! Works out which arguments each predicate runs, whether or not it declares them.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Symbol, Term};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::form::{Form, Primitive};
use super::reading::{Reading, Unit};
use super::resolver::{Module, Resolver};
use crate::builtins::{BuiltinId, Usage};
use crate::front::prolog::{ClauseForm, Names, WrittenClause};
use crate::model::digraph::Lists;
use crate::model::mode::MetaArg;
use crate::model::predicate::{PredId, Predicate};
use crate::source::project::{Language, Project};

/// A closure that gains arguments on each round of a recursion is followed up to this many.
const MOST_SUPPLIED: u8 = 32;

/// Where the names in an argument are looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    /// In the caller's module, as a declaration has it.
    Caller,
    Fixed(Module),
}

/// One way in which a predicate runs one of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunArgument {
    pub position: u32,
    pub usage: Usage,
    pub context: Context,
    /// It runs under `bagof/3` or its kin.
    pub grouped: bool,
    /// No declaration says so.
    pub inferred: bool,
}

impl RunArgument {
    /// Those that a `meta_predicate` declaration gives.
    pub(crate) fn declared(meta: &[MetaArg]) -> impl Iterator<Item = RunArgument> {
        (0..).zip(meta).filter_map(|(position, &arg)| {
            let (usage, grouped) = (Usage::of_meta(arg), arg == MetaArg::Existential);
            usage.is_run().then_some(RunArgument {
                position,
                usage,
                context: Context::Caller,
                grouped,
                inferred: false,
            })
        })
    }
}

/// The arguments that each predicate runs.
#[derive(Debug, Default)]
pub struct MetaArguments(Vec<Vec<RunArgument>>);

impl MetaArguments {
    #[inline]
    pub fn of(&self, id: PredId) -> &[RunArgument] {
        self.0.get(id.index()).map_or(&[], |runs| runs)
    }

    pub fn at(&self, id: PredId, position: usize) -> impl Iterator<Item = &RunArgument> + Clone {
        self.of(id).iter().filter(move |run| run.position as usize == position)
    }

    /// Starts from the declarations. A clause is read if it hands an argument to something that may
    /// run it, and again whenever more is known of that.
    pub(crate) fn infer(
        project: &Project,
        names: &Names,
        predicates: &[Predicate],
    ) -> MetaArguments {
        let declared = |it: &Predicate| {
            RunArgument::declared(it.meta.as_deref().unwrap_or_default()).collect()
        };
        let mut meta = MetaArguments(predicates.iter().map(declared).collect());
        let resolver = Resolver { project, names, predicates, meta: &meta };
        let callees = Callees::new(names, predicates);
        let relays: Vec<Relays<'_>> = names
            .regions()
            .par_iter()
            .with_max_len(1)
            .map(|region| Relays::of(resolver, &callees, resolver.units(region)))
            .collect();
        let mut due: Vec<Unit> = relays.iter().flat_map(|relays| &relays.due).copied().collect();
        let waiting = relays.iter().flat_map(|relays| &relays.waiting).copied();
        let waiting = Lists::grouped(callees.0.len(), waiting);
        drop(relays);
        let runs_any = |(_, runs): &(&Predicate, &Vec<RunArgument>)| !runs.is_empty();
        let mut changed: HashSet<Symbol> =
            predicates.iter().zip(&meta.0).filter(runs_any).map(|(it, _)| it.name).collect();
        loop {
            let names_of = changed.drain().flat_map(|name| names.aliases(name).chain([name]));
            due.extend(names_of.flat_map(|name| waiting.get(callees.0[&name])));
            due.sort_unstable();
            due.dedup();
            if due.is_empty() {
                return meta;
            }
            let resolver = Resolver { project, names, predicates, meta: &meta };
            let found: Vec<_> = due
                .par_drain(..)
                .with_min_len(64)
                .map_init(Reading::default, |reading, unit| run_arguments(resolver, unit, reading))
                .collect();
            for (id, run) in found.into_iter().flatten() {
                changed.extend(meta.learn(id, run).then_some(predicates[id.index()].name));
            }
        }
    }

    /// Adds a way to run an argument, and says whether it is news.
    fn learn(&mut self, id: PredId, new: RunArgument) -> bool {
        let runs = &mut self.0[id.index()];
        // A grammar body that is a single nonterminal is a closure with two more arguments.
        let covers = |known: &&mut RunArgument| {
            (known.position, known.context) == (new.position, new.context)
                && (known.usage == new.usage
                    || (known.usage, new.usage) == (Usage::Grammar, Usage::Goal(2)))
        };
        match runs.iter_mut().find(covers) {
            Some(known) => new.grouped && !std::mem::replace(&mut known.grouped, true),
            None => {
                runs.push(new);
                true
            }
        }
    }
}

/// The ways in which one clause runs its own arguments.
fn run_arguments<'a>(
    resolver: Resolver<'a>,
    unit: Unit,
    reading: &mut Reading<'a>,
) -> Vec<(PredId, RunArgument)> {
    resolver.read(unit, reading);
    let is_followed = |usage| !matches!(usage, Usage::Goal(supplied) if supplied > MOST_SUPPLIED);
    let leaves =
        reading.leaves.iter().filter(|leaf| leaf.usage.is_run() && is_followed(leaf.usage));
    let found = leaves.filter_map(|leaf| {
        let (id, position) = (reading.owner?, reading.parameter(leaf.term)?);
        let declared = resolver.predicate(id).meta.as_ref().map(|meta| meta[position]);
        let takes_module = declared.is_some_and(|arg| arg != MetaArg::Data);
        let run = RunArgument {
            position: position as u32,
            usage: leaf.usage,
            context: if takes_module { Context::Caller } else { Context::Fixed(leaf.module) },
            grouped: reading.around(leaf.within).any(|(call, at)| resolver.groups(call, at)),
            inferred: true,
        };
        Some((id, run))
    });
    found.collect()
}

/// A number for each name by which a predicate of the program can be called.
struct Callees(HashMap<Symbol, u32>);

impl Callees {
    fn new(names: &Names, predicates: &[Predicate]) -> Callees {
        let mut numbers = HashMap::with_capacity(predicates.len());
        for name in predicates.iter().flat_map(|it| names.aliases(it.name).chain([it.name])) {
            let next = numbers.len() as u32;
            numbers.entry(name).or_insert(next);
        }
        Callees(numbers)
    }
}

/// The clauses that hand their arguments on, found without resolving a name.
struct Relays<'c> {
    callees: &'c Callees,
    /// Those in which a built-in may run one.
    due: Vec<Unit>,
    /// The calls that are handed one, by the numbers of their names.
    waiting: Vec<(u32, Unit)>,
}

impl<'c> Relays<'c> {
    fn of(resolver: Resolver<'_>, callees: &'c Callees, units: impl Iterator<Item = Unit>) -> Self {
        let mut relays = Relays { callees, due: Vec::new(), waiting: Vec::new() };
        let mut is_parameter = Vec::new();
        for unit in units {
            let file = resolver.project.file(unit.file);
            let item = &file.items[unit.item as usize];
            if item.variables == 0 || item.is_directive || file.language != Language::Prolog {
                continue;
            }
            let clause = WrittenClause::of(file.term(item), file.language);
            is_parameter.clear();
            is_parameter.resize(item.variables as usize, false);
            clause
                .head
                .args()
                .filter_map(Term::variable)
                .for_each(|it| is_parameter[it as usize] = true);
            let (usage, guard) = match clause.form {
                ClauseForm::Grammar { pushback } => (Usage::Grammar, pushback),
                ClauseForm::Matching { guard } => (Usage::Goal(0), guard),
                _ => (Usage::Goal(0), None),
            };
            if let Some(guard) = clause.grammar_guard {
                relays.body(unit, guard, Usage::Goal(0), &is_parameter);
            }
            for body in guard.into_iter().chain(clause.body) {
                relays.body(unit, body, usage, &is_parameter);
            }
        }
        relays
    }

    fn body(&mut self, unit: Unit, mut term: Term<'_>, mut usage: Usage, is_parameter: &[bool]) {
        loop {
            term = match Form::of(term, usage) {
                Form::Conjunction(first, rest)
                | Form::Disjunction(first, rest)
                | Form::Conditional(first, rest) => {
                    self.body(unit, first, usage, is_parameter);
                    rest
                }
                Form::Qualified(_, inner)
                | Form::Existential(_, inner)
                | Form::Lookahead(inner) => inner,
                Form::Embedded(Some(goal)) => {
                    usage = Usage::Goal(0);
                    goal
                }
                Form::Computed => {
                    return self.due.extend(is_among(term, is_parameter).then_some(unit));
                }
                Form::Call => return self.call(unit, term, usage, is_parameter),
                _ => return,
            };
        }
    }

    fn call(&mut self, unit: Unit, call: Term<'_>, usage: Usage, is_parameter: &[bool]) {
        let name = call.name();
        let arity = call.arity() + if usage == Usage::Grammar { 2 } else { 0 };
        if matches!(
            Primitive::of(name.as_str(), arity, Language::Prolog),
            Some(Primitive::Unify(_))
        ) || !self.holders(unit, call, is_parameter)
        {
            return;
        }
        let runs = |usage: &Usage| {
            usage.is_run() || matches!(usage, Usage::Callback | Usage::Clause | Usage::Format)
        };
        if BuiltinId::namesakes(name, arity as u32).any(|row| row.get().usages.iter().any(runs)) {
            self.due.push(unit);
        }
    }

    /// Notes the names of the terms that hold a parameter, and says whether `term` is or holds one.
    fn holders(&mut self, unit: Unit, mut term: Term<'_>, is_parameter: &[bool]) -> bool {
        let mut spine = SmallVec::<[Symbol; 8]>::new();
        let mut holders = 0;
        while let Some(last) = term.args().next_back() {
            spine.push(term.name());
            for arg in term.args().take(term.arity() - 1) {
                let holds = match arg.arity() {
                    0 => is_among(arg, is_parameter),
                    _ => self.holders(unit, arg, is_parameter),
                };
                holders = if holds { spine.len() } else { holders };
            }
            term = last;
        }
        let ends_in_one = is_among(term, is_parameter);
        let names = if ends_in_one { &spine[..] } else { &spine[..holders] };
        self.waiting
            .extend(names.iter().filter_map(|name| Some((*self.callees.0.get(name)?, unit))));
        ends_in_one || holders > 0
    }
}

fn is_among(term: Term<'_>, variables: &[bool]) -> bool {
    term.variable().is_some_and(|variable| variables[variable as usize])
}
