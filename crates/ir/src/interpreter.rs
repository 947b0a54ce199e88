//! Runs queries on `.mlp` programs by the paper's operational semantics.

mod compile;
mod heap;
mod machine;

use std::fmt;

use hornflow_syntax::{Dialect, OwnedTerm, Symbol, Term, read_term};

use self::heap::{Part, Value};
use self::machine::{Machine, Runtime};
use crate::front::terms::subterms;
use crate::model::flat::{Functor, ProcId};
use crate::model::mode::Mode;
use crate::model::predicate::PredId;
use crate::program::Program;
use crate::source::project::Language;

/// Why a query has no further answers, though it has not failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunError {
    /// The query cannot be read, names no `.mlp` predicate, or leaves an input unbound.
    Query(String),
    /// It reached this predicate, which has errors.
    IllModed(String),
    /// It reached a goal of this predicate that only a Prolog system can run, such as a built-in.
    Unsupported(String),
    /// It took more steps than it was allowed.
    StepLimit,
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RunError::Query(message) => f.write_str(message),
            RunError::IllModed(predicate) => {
                write!(f, "cannot run `{predicate}`, as it is not well-moded")
            }
            RunError::Unsupported(predicate) => {
                write!(f, "cannot run `{predicate}`, as it has a goal that needs a Prolog system")
            }
            RunError::StepLimit => f.write_str("the query reached the step limit"),
        }
    }
}

impl std::error::Error for RunError {}

/// The values of a query's variables. It displays as `X = a, Y = b`, or as `true`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer(Vec<(Symbol, String)>);

impl Answer {
    /// Each name and its value as Prolog text, but for names that begin with `_`.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("true");
        }
        let mut numbered = self.bindings().enumerate();
        numbered.try_for_each(|(index, (name, value))| {
            write!(f, "{}{name} = {value}", if index == 0 { "" } else { ", " })
        })
    }
}

impl Program {
    /// The answers to a query on the `.mlp` predicates: calls and unifications, joined by commas.
    ///
    /// The search ends after `limit` steps. Entering or leaving a clause, a unification, and each
    /// functor of an answer count as one.
    ///
    /// ```
    /// use hornflow_ir::{Program, Project};
    ///
    /// let text = ":- mode pick(in, out).  pick([X|_], X).  pick([_|T], X) :- pick(T, X).";
    /// let program = Program::new(Project::from_texts([("pick.mlp", text)]), &[]);
    /// let answers: Vec<_> = program.run("pick([a,b], X)", 1000).collect::<Result<_, _>>()?;
    /// assert_eq!(answers[1].to_string(), "X = b");
    /// # Ok::<(), hornflow_ir::RunError>(())
    /// ```
    pub fn run(
        &self,
        query: &str,
        limit: u64,
    ) -> impl Iterator<Item = Result<Answer, RunError>> + use<'_> {
        let mut search = Some(Search::new(self, query, limit));
        std::iter::from_fn(move || {
            let found = search.take()?.and_then(|mut going| Ok((going.next_answer()?, going)));
            let (answer, going) = match found {
                Ok(found) => found,
                Err(error) => return Some(Err(error)),
            };
            search = answer.is_some().then_some(Ok(going));
            answer.map(Ok)
        })
    }
}

/// A goal of the query that has begun.
struct Level {
    /// The values of the query's variables before it.
    bound: Vec<Option<Value>>,
    /// None for a unification, and once it has no more answers.
    call: Option<Machine>,
}

struct Search<'p> {
    runtime: Runtime<'p>,
    query: OwnedTerm,
    goals: usize,
    levels: Vec<Level>,
    /// The values to go on with. None if the search must backtrack.
    bound: Option<Vec<Option<Value>>>,
}

impl<'p> Search<'p> {
    fn new(program: &'p Program, query: &str, limit: u64) -> Result<Search<'p>, RunError> {
        let query = read_term(query, Dialect::Mlp).map_err(|error| {
            RunError::Query(format!("cannot read the query: {}", error.message()))
        })?;
        let goals = goals(&query).count();
        let bound = Some(vec![None; query.variable_count() as usize]);
        Ok(Search {
            runtime: Runtime::new(program, limit),
            query,
            goals,
            levels: Vec::new(),
            bound,
        })
    }

    fn next_answer(&mut self) -> Result<Option<Answer>, RunError> {
        loop {
            match self.bound.take() {
                Some(bound) if self.levels.len() == self.goals => {
                    return self.answer(&bound).map(Some);
                }
                Some(bound) => self.begin(bound)?,
                None if self.levels.is_empty() => return Ok(None),
                None => self.resume()?,
            }
        }
    }

    fn begin(&mut self, bound: Vec<Option<Value>>) -> Result<(), RunError> {
        let goal = goal_at(&self.query, self.levels.len());
        let heap = &mut self.runtime.heap;
        let view = |term| match Term::variable(term) {
            Some(variable) => bound[variable as usize].map(Part::Known),
            None => Some(Part::Term(functor(term), term.args())),
        };
        let values: Vec<_> = goal.args().map(|arg| heap.load(arg, view)).collect();
        let call = if matches!(goal.functor(), Some(("=" | "=>" | "<=" | ":=" | "<->", 2))) {
            let value = values[0]
                .or(values[1])
                .ok_or_else(|| RunError::Query(format!("neither side of `{goal}` is bound")))?;
            self.bound = matched(&self.runtime, goal, &[value; 2], bound.clone());
            None
        } else {
            let procedure = self.procedure(goal, &values)?;
            Some(Machine::new(
                procedure,
                values.iter().map(|value| value.unwrap_or(Value(0))).collect(),
            ))
        };
        self.levels.push(Level { bound, call });
        Ok(())
    }

    fn resume(&mut self) -> Result<(), RunError> {
        let goal = goal_at(&self.query, self.levels.len() - 1);
        if let Some(Level { bound, call: Some(machine) }) = self.levels.last_mut()
            && machine.advance(&mut self.runtime)?
        {
            self.bound = matched(&self.runtime, goal, &machine.arguments, bound.clone());
        } else {
            self.levels.pop();
        }
        Ok(())
    }

    /// Of the procedures whose inputs have values, the first with the most inputs.
    fn procedure(&self, goal: Term<'_>, values: &[Option<Value>]) -> Result<ProcId, RunError> {
        let Runtime { program, procedures, .. } = self.runtime;
        let (name, arity) =
            goal.functor().ok_or_else(|| RunError::Query(format!("`{goal}` is not a goal")))?;
        let named = program.predicates.iter().enumerate().filter(|(_, predicate)| {
            predicate.language == Language::Mlp
                && predicate.name.as_str() == name
                && predicate.arity as usize == arity
        });
        let candidates: Vec<_> = named.flat_map(|(id, _)| procedures.of(PredId::new(id))).collect();
        let inputs = |id: ProcId| {
            procedures
                .get(id)
                .modes
                .iter()
                .zip(0..)
                .filter(|(mode, _)| **mode == Mode::In)
                .map(|(_, position)| position)
        };
        let missing = |id| inputs(id).find(|&position: &usize| values[position].is_none());
        let usable = candidates.iter().copied().filter(|&id| missing(id).is_none());
        usable.min_by_key(|&id| std::cmp::Reverse(inputs(id).count())).ok_or_else(|| {
            RunError::Query(match candidates.first().and_then(|&id| missing(id)) {
                Some(position) => format!(
                    "argument {} of `{name}/{arity}` is an input, so it must be ground",
                    position + 1
                ),
                None => format!("the program has no predicate `{name}/{arity}`"),
            })
        })
    }

    fn answer(&mut self, bound: &[Option<Value>]) -> Result<Answer, RunError> {
        let mut bindings = Vec::new();
        let mut unshown = bound.to_vec();
        for term in subterms(self.query.term(), |_| true)
            .filter(|term| !term.name().as_str().starts_with('_'))
        {
            if let Some(value) =
                term.variable().and_then(|variable| unshown[variable as usize].take())
            {
                self.runtime.spend(self.runtime.heap.size(value))?;
                bindings.push((term.name(), self.runtime.heap.text(value)));
            }
        }
        Ok(Answer(bindings))
    }
}

fn goals(query: &OwnedTerm) -> impl Iterator<Item = Term<'_>> {
    let joins = |term: Term<'_>| matches!(term.functor(), Some((",", 2) | ("?-" | ":-", 1)));
    subterms(query.term(), joins).filter(move |&goal| !joins(goal) && !goal.is("true", 0))
}

fn goal_at(query: &OwnedTerm, index: usize) -> Term<'_> {
    goals(query).nth(index).expect("there is a level for each goal at most")
}

fn functor(term: Term<'_>) -> Functor {
    Functor { name: term.name(), arity: term.arity() as u32, kind: term.kind() }
}

/// Extends `bound` so that the goal's arguments have these values, if they can.
fn matched(
    runtime: &Runtime<'_>,
    goal: Term<'_>,
    values: &[Value],
    mut bound: Vec<Option<Value>>,
) -> Option<Vec<Option<Value>>> {
    let mut pairs: Vec<_> = goal.args().zip(values.iter().copied()).collect();
    while let Some((term, value)) = pairs.pop() {
        let (actual, parts) = runtime.heap.view(value);
        match term.variable() {
            Some(variable) if *bound[variable as usize].get_or_insert(value) == value => {}
            None if functor(term) == actual => pairs.extend(term.args().zip(parts.iter().copied())),
            _ => return None,
        }
    }
    Some(bound)
}
