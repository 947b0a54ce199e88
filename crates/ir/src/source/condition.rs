//! Deciding the condition of an `:- if` from the text alone.
//!
//! Every answer is `Some(true)`, `Some(false)`, or `None` where only running the program could tell.

use hashbrown::HashMap;
use hornflow_syntax::{Dialect, Symbol, Term, TermId, TermKind, Terms};

use super::branches::Verdict;
use super::locate::Spec;
use super::standard;
use crate::builtins::BuiltinId;
use crate::front::prolog::{Indicator, directive_goal, each_listed};
use crate::front::terms::{operands, split, subterms};
use crate::source::project::Item;

/// The goals and clauses that one condition may look at.
const BUDGET: u32 = 256;

/// What the conditions of one file remember.
#[derive(Default)]
pub(super) struct Conditions {
    definitions: HashMap<(Symbol, usize), LocalPredicate>,
    /// How many of the file's items `definitions` covers.
    indexed: usize,
    /// Keeps a condition and its negation from both being guessed true.
    guesses: HashMap<String, bool>,
}

#[derive(Default)]
struct LocalPredicate {
    clauses: Vec<TermId>,
    /// It may have clauses elsewhere.
    open: bool,
}

/// What a condition can see: the clauses read so far, and which other files exist.
#[derive(Clone, Copy)]
pub(super) struct FileSoFar<'a> {
    pub dialect: Dialect,
    pub terms: &'a Terms,
    pub items: &'a [Item],
    pub exists: &'a dyn Fn(&Spec) -> Option<bool>,
}

impl Conditions {
    /// A condition that the text does not decide is guessed to hold, so that its branch is read.
    pub fn decide(&mut self, mut condition: Term<'_>, so_far: FileSoFar<'_>) -> Verdict {
        self.index(so_far);
        let mut evaluator = Evaluator { definitions: &self.definitions, so_far, budget: BUDGET };
        if let Some(holds) = evaluator.goal(condition, &mut Bindings::new()) {
            return Verdict { holds, guessed: false };
        }
        let mut positive = true;
        while matches!(condition.functor(), Some(("\\+" | "not", 1))) {
            (condition, positive) = (condition.arg(0), !positive);
        }
        let guess = *self.guesses.entry(condition.to_string()).or_insert(positive);
        Verdict { holds: guess == positive, guessed: true }
    }

    fn index(&mut self, so_far: FileSoFar<'_>) {
        for item in so_far.items[self.indexed..].iter().filter(|item| item.active) {
            let clause = so_far.terms.get(item.term);
            match directive_goal(clause) {
                Some(goal) if matches!(goal.functor(), Some(("dynamic" | "multifile", 1))) => {
                    each_listed(goal.arg(0), None, &mut |_, listed| {
                        if let Some(key) = indicator(listed) {
                            self.definitions.entry(key).or_default().open = true;
                        }
                    });
                }
                Some(_) => {}
                None => {
                    let head = split(clause, ":-").0;
                    let key = (head.name(), head.arity());
                    self.definitions.entry(key).or_default().clauses.push(item.term);
                }
            }
        }
        self.indexed = so_far.items.len();
    }
}

/// The constant that each variable of a clause is bound to, or none where that is not known.
type Bindings = HashMap<u32, Option<Symbol>>;

struct Evaluator<'a> {
    definitions: &'a HashMap<(Symbol, usize), LocalPredicate>,
    so_far: FileSoFar<'a>,
    budget: u32,
}

impl Evaluator<'_> {
    fn goal(&mut self, goal: Term<'_>, bindings: &mut Bindings) -> Option<bool> {
        self.budget = self.budget.checked_sub(1)?;
        let answer = self.known_goal(goal, bindings);
        if answer.is_none() {
            mark_unknown(goal, bindings);
        }
        answer
    }

    fn known_goal(&mut self, goal: Term<'_>, bindings: &mut Bindings) -> Option<bool> {
        let arg = |index| goal.arg(index);
        match goal.functor()? {
            ("true" | "otherwise" | "!", 0) => Some(true),
            ("fail" | "false", 0) => Some(false),
            ("," | "->", 2) => match self.goal(arg(0), bindings) {
                Some(false) => Some(false),
                first => both(first, self.goal(arg(1), bindings)),
            },
            (";" | "|", 2) if arg(0).is("->", 2) => {
                let then = self.goal(arg(0).arg(0), bindings)?;
                self.goal(if then { arg(0).arg(1) } else { arg(1) }, bindings)
            }
            (";" | "|", 2) => {
                let left = self.goal(arg(0), &mut bindings.clone());
                let right = self.goal(arg(1), &mut bindings.clone());
                mark_unknown(goal, bindings);
                either(left, right)
            }
            ("\\+" | "not", 1) => self.goal(arg(0), &mut bindings.clone()).map(|holds| !holds),
            ("call" | "once", 1) | ("catch", 3) => self.goal(arg(0), bindings),
            ("current_prolog_flag" | "prolog_flag", 2) => self.flag(arg(0), arg(1), bindings),
            ("exists_source", 1) => (self.so_far.exists)(&Spec::of(arg(0))?),
            ("current_predicate", 1) => self.is_defined(indicator(arg(0))?),
            ("current_predicate", 2) => self.is_defined((arg(1).name(), arg(1).arity())),
            ("predicate_property", 2) if arg(1).is("defined", 0) || arg(1).is("built_in", 0) => {
                is_built_in((arg(0).name(), arg(0).arity()))
            }
            ("=", 2) => match value(arg(1), bindings) {
                Some(constant) => unify(arg(0), constant, bindings),
                None => unify(arg(1), value(arg(0), bindings)?, bindings),
            },
            (test @ ("==" | "\\==" | "\\="), 2) => {
                Some((value(arg(0), bindings)? == value(arg(1), bindings)?) == (test == "=="))
            }
            (test @ ("<" | ">" | "=<" | ">=" | "=:=" | "=\\="), 2) => {
                let number = |term| value(term, bindings)?.as_str().parse::<i128>().ok();
                let order = number(arg(0))?.cmp(&number(arg(1))?);
                Some(match test {
                    "<" => order.is_lt(),
                    ">" => order.is_gt(),
                    "=<" => order.is_le(),
                    ">=" => order.is_ge(),
                    "=:=" => order.is_eq(),
                    _ => order.is_ne(),
                })
            }
            _ => self.call(goal, bindings),
        }
    }

    fn flag(&self, name: Term<'_>, wanted: Term<'_>, bindings: &mut Bindings) -> Option<bool> {
        let dialect = self.so_far.dialect;
        match value(name, bindings)?.as_str() {
            "version_data" if wanted.kind() == TermKind::Compound => {
                let ours = wanted.name().as_str() == standard::dialect_name(dialect);
                both(Some(ours), wanted.args().all(|arg| arg.variable().is_some()).then_some(true))
                    .inspect(|_| mark_unknown(wanted, bindings))
            }
            name => match standard::flag(dialect, name)? {
                Some(actual) => unify(wanted, Symbol::new(actual), bindings),
                None => Some(false),
            },
        }
    }

    fn is_defined(&self, key: (Symbol, usize)) -> Option<bool> {
        if self.definitions.contains_key(&key) { Some(true) } else { is_built_in(key) }
    }

    /// A call with constant arguments, to a predicate that the file has defined.
    fn call(&mut self, goal: Term<'_>, bindings: &Bindings) -> Option<bool> {
        let definition = self.definitions.get(&(goal.name(), goal.arity()))?;
        let args: Vec<_> = goal.args().map(|arg| value(arg, bindings)).collect::<Option<_>>()?;
        let mut answer = if definition.open { None } else { Some(false) };
        for &clause in &definition.clauses {
            self.budget = self.budget.checked_sub(1)?;
            let (head, body) = split(self.so_far.terms.get(clause), ":-");
            let mut own = Bindings::new();
            if head.args().zip(&args).any(|(term, &arg)| unify(term, arg, &mut own) == Some(false))
            {
                continue;
            }
            match body.map_or(Some(true), |body| self.goal(body, &mut own)) {
                Some(true) => return Some(true),
                // A cut may have kept the later clauses from being tried.
                holds if body.is_some_and(has_cut) && holds.is_none() => return None,
                _ if body.is_some_and(cuts_then_fails) => return None,
                holds => answer = either(answer, holds),
            }
        }
        answer
    }
}

fn has_cut(body: Term<'_>) -> bool {
    operands(body, ",").any(|goal| goal.is("!", 0))
}

/// Whether a body that failed may have done so after its cut.
fn cuts_then_fails(body: Term<'_>) -> bool {
    operands(body, ",").skip_while(|goal| !goal.is("!", 0)).nth(1).is_some()
}

fn both(left: Option<bool>, right: Option<bool>) -> Option<bool> {
    if left == Some(false) || right == Some(false) { Some(false) } else { left.and(right) }
}

fn either(left: Option<bool>, right: Option<bool>) -> Option<bool> {
    if left == Some(true) || right == Some(true) { Some(true) } else { left.and(right) }
}

fn value(term: Term<'_>, bindings: &Bindings) -> Option<Symbol> {
    match term.variable() {
        Some(variable) => *bindings.get(&variable)?,
        None => (term.kind() != TermKind::Compound).then(|| term.name()),
    }
}

fn unify(term: Term<'_>, constant: Symbol, bindings: &mut Bindings) -> Option<bool> {
    match term.variable() {
        Some(variable) => Some((*bindings.entry(variable).or_insert(Some(constant)))? == constant),
        None => Some(value(term, bindings) == Some(constant)),
    }
}

/// Notes that the free variables of `term` may now be bound to anything.
fn mark_unknown(term: Term<'_>, bindings: &mut Bindings) {
    for variable in subterms(term, |_| true).filter_map(Term::variable) {
        bindings.entry(variable).or_insert(None);
    }
}

fn is_built_in((name, arity): (Symbol, usize)) -> Option<bool> {
    BuiltinId::find(name, arity as u32)?.get().library.is_none().then_some(true)
}

/// The key of an indicator that names no module.
fn indicator(term: Term<'_>) -> Option<(Symbol, usize)> {
    let Indicator { module, name, arity } = Indicator::of(term)?;
    module.is_none().then_some((name, arity as usize))
}
