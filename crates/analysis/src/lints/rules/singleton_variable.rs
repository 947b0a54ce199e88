//! `singleton-variable`: a named variable occurs once in its clause, or once on every way through it.

mod harm;
mod role;

use std::cell::LazyCell;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{BuiltinId, Trait, Usage};
use hornflow_ir::internal::model::{Clause, FileId, Place, PredId, Predicate};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause, directive_goal};
use hornflow_ir::internal::refs::{Form, each_variable};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Edit, Notation, Span, Symbol, Term};
use rayon::prelude::*;

use self::harm::{Harm, Judge};
use self::role::{Role, is_often_ignored};
use crate::lints::clauses::has_unchecked_modes;
use crate::lints::context::Context;
use crate::lints::finding::Fix;
use crate::lints::pass::Pass;
use crate::lints::repeats::Cause;
use crate::lints::{Finding, Rule};

/// A variable with more occurrences is not compared branch by branch, nor a clause with more
/// variables name by name.
const MOST_COMPARED: usize = 64;

/// A file that is checked alone gets its harmless singletons too, unless so many clauses have one.
const HABIT: usize = 6;

/// A program with no more such clauses heeds the compiler's warning, so a singleton in it is new.
const RARE: usize = 2;

struct Singleton {
    finding: Finding,
    name: Symbol,
    /// A variable of its clause with nearly its name, and where that first stands.
    near: Option<(Symbol, Span)>,
    /// It occurs in another branch too.
    is_in_branch: bool,
    /// It stands under `\+`.
    is_negated: bool,
    /// Two of its other occurrences are on one way through the clause.
    is_linked_elsewhere: bool,
    role: Role,
    harm: Option<Harm>,
    /// It stands where a value is often of no interest.
    seems_ignored: bool,
    /// It stands in a rule's output, or in a goal that is no test.
    is_in_work: bool,
}

impl Singleton {
    fn span(&self) -> Span {
        self.finding.place.span
    }
}

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let project = &context.program.project;
    let all = search(context, |file| context.reports_on(file));
    let count = all.len();
    let is_alone = project.reported().nth(1).is_none() && count < HABIT;
    let are_rare = LazyCell::new(|| {
        let has_others = || project.reported().any(|(id, _)| !context.reports_on(id));
        count <= RARE && (!has_others() || search(context, |_| true).len() <= RARE)
    });
    let judge = |it: Singleton| {
        let is_reported = it.harm.is_some()
            || is_alone && (count == 1 || !it.seems_ignored)
            || it.is_in_work && *are_rare;
        // A misspelt variable is a slip in any language.
        let is_apart =
            || it.harm != Some(Harm::Misspelt) && context.is_loose(it.finding.place.file);
        let is_doubtful = !is_reported || is_apart();
        it.finding.doubted_if(is_doubtful)
    };
    Pass::done(all.into_iter().map(judge))
}

/// The singletons of some reported files. By default a clause has one at most.
fn search(context: &Context<'_>, is_asked: impl Fn(FileId) -> bool) -> Vec<Singleton> {
    let (project, reports_all) =
        (&context.program.project, context.options.is_named(Rule::SingletonVariable));
    if !reports_all {
        context.facts();
    }
    let asked = project.reported().filter(|&(id, _)| is_asked(id));
    let switches: HashMap<FileId, _> = asked.map(|(id, file)| (id, switches(file))).collect();
    let search = |search: &mut _, (index, predicate): (usize, &Predicate)| {
        let (id, mut found) = (PredId::new(index), Vec::new());
        for clause in predicate.definition.clauses.iter().filter(|_| has_unchecked_modes(predicate))
        {
            let Some(switches) = switches.get(&clause.file) else { continue };
            let file = project.file(clause.file);
            let item = &file.items[clause.item as usize];
            let is_on = switches.iter().rfind(|(at, _)| *at < clause.item).is_none_or(|it| it.1);
            // The variables of a query are there to be shown.
            if item.variables > 0 && is_on && (reports_all || !file.term(item).is("?-", 1)) {
                file.prefetch_after(clause.item);
                Search::read(search, file, file.term(item));
                let own = Search::report(search, id, clause, !context.unseen.is_expanded(id));
                match reports_all {
                    true => found.extend(own),
                    false => found.extend(likeliest_slip(context, id, clause, search, own)),
                }
            }
        }
        found
    };
    let predicates = context.program.predicates.par_iter().enumerate();
    predicates.map_init(Search::default, search).flatten_iter().collect()
}

/// The one that stands for the singletons of a clause.
fn likeliest_slip(
    context: &Context<'_>,
    id: PredId,
    clause: &Clause,
    search: &Search<'_>,
    mut all: Vec<Singleton>,
) -> Option<Singleton> {
    if let [only] = &mut all[..] {
        only.seems_ignored |= is_often_ignored(context.program.predicate(id), clause, only.span());
    }
    let is_judged = (1..=MOST_COMPARED).contains(&all.len());
    if let Some(clause) = is_judged.then(|| context.facts().of_clause(id, clause)).flatten() {
        all.iter_mut().for_each(|it| it.role = Role::of(context, clause, it.span()));
        for at in 0..all.len() {
            let (judge, own) = (Judge { context, clause, search, all: &all }, &all[at]);
            (all[at].harm, all[at].is_in_work) = (judge.harm(own), judge.is_in_work(own));
        }
    }
    let mut first =
        all.into_iter().min_by_key(|it| (it.harm.is_none(), it.harm, !it.is_in_work, it.span()))?;
    let is_left_over = first.harm == Some(Harm::Replaced);
    first.finding.cause = is_left_over.then_some(Cause::SpareVariable(first.name));
    Some(first)
}

/// The directives that turn the compiler's warning on or off, by their index in the file.
fn switches(file: &SourceFile) -> Vec<(u32, bool)> {
    let mut found = Vec::new();
    for (index, item) in (0..).zip(&file.items).filter(|(_, item)| item.is_directive && item.active)
    {
        let Some(goal) = directive_goal(file.term(item)).filter(|goal| goal.arity() == 1) else {
            continue;
        };
        if BuiltinId::find(goal.name(), 1).is_some_and(|row| row.get().is(Trait::SetsStyle)) {
            let styles = goal.arg(0).elements().chain([goal.arg(0)]);
            let own = styles.filter(|style| style.arity() == 1 && style.arg(0).is("singleton", 0));
            found.extend(own.map(|style| (index, !style.is("-", 1))));
        }
    }
    found
}

#[derive(Clone, Copy)]
struct Occurrence<'a> {
    variable: u32,
    term: Term<'a>,
    branch: usize,
}

impl Occurrence<'_> {
    fn name(&self) -> &'static str {
        self.term.name().as_str()
    }
}

/// A branch, or the goal of a `\+`. Nothing in it is seen from its end up to `hidden_until`.
struct Branch {
    parent: usize,
    end: u32,
    hidden_until: u32,
    is_negation: bool,
}

#[derive(Default)]
struct Search<'a> {
    occurrences: Vec<Occurrence<'a>>,
    /// The first stands for the whole clause.
    branches: Vec<Branch>,
}

impl<'a> Search<'a> {
    fn read(&mut self, file: &'a SourceFile, whole: Term<'a>) {
        self.occurrences.clear();
        self.branches.clear();
        self.branch(0, whole.span(), 0, false);
        let clause = WrittenClause::of(whole, file.language);
        let body = directive_goal(whole).or(clause.body);
        each_variable(whole, &mut |term, variable| {
            if !body.is_some_and(|body| body.span().contains(term.span())) {
                self.occurrences.push(Occurrence { variable, term, branch: 0 });
            }
        });
        let is_grammar = matches!(clause.form, ClauseForm::Grammar { .. });
        let usage = if is_grammar { Usage::Grammar } else { Usage::Goal(0) };
        body.into_iter().for_each(|body| self.body(body, usage, 0));
        // The text of a quasi quotation may name any variable.
        if file.source.slice(whole.span()).contains("{|") && has_quotation(whole) {
            self.occurrences.clear();
        }
        self.occurrences.sort_unstable_by_key(|it| (it.variable, it.term.span().start()));
    }

    fn branch(&mut self, parent: usize, span: Span, hidden_until: u32, is_negation: bool) -> usize {
        self.branches.push(Branch { parent, end: span.end(), hidden_until, is_negation });
        self.branches.len() - 1
    }

    fn body(&mut self, mut term: Term<'a>, mut usage: Usage, mut branch: usize) {
        loop {
            term = match Form::of(term, usage) {
                Form::Conjunction(first, rest) | Form::Conditional(first, rest) => {
                    self.body(first, usage, branch);
                    rest
                }
                Form::Disjunction(first, rest) => {
                    let own = self.branch(branch, first.span(), rest.span().end(), false);
                    self.body(first, usage, own);
                    rest
                }
                Form::Embedded(Some(goal)) if goal.id() != term.id() => {
                    usage = Usage::Goal(0);
                    goal
                }
                _ if term.is("\\+", 1) => {
                    branch = self.branch(branch, term.span(), u32::MAX, true);
                    term.arg(0)
                }
                _ => {
                    let mut add = |term, variable| {
                        self.occurrences.push(Occurrence { variable, term, branch })
                    };
                    return each_variable(term, &mut add);
                }
            };
        }
    }

    /// The branch that keeps an occurrence from a later one, if any does.
    fn between(&self, first: &Occurrence<'_>, later: &Occurrence<'_>) -> Option<&Branch> {
        let outer = |&at: &usize| Some(self.branches[at].parent).filter(|_| at != 0);
        let mut around =
            std::iter::successors(Some(first.branch), outer).map(|at| &self.branches[at]);
        around.find(|it| (it.end..it.hidden_until).contains(&later.term.span().start()))
    }

    fn groups(&self) -> impl Iterator<Item = &[Occurrence<'a>]> {
        self.occurrences.chunk_by(|a, b| a.variable == b.variable)
    }

    /// The occurrences of each variable whose name is compared with a singleton's.
    fn variables(&self) -> impl Iterator<Item = &[Occurrence<'a>]> {
        self.groups().take(MOST_COMPARED)
    }

    fn report(&self, id: PredId, clause: &Clause, in_branches: bool) -> Vec<Singleton> {
        let (file, mut found) = (clause.file, Vec::new());
        for own in self.groups().filter(|own| !own[0].name().starts_with('_')) {
            if own.len() > 1 && (!in_branches || own.len() > MOST_COMPARED) {
                continue;
            }
            let is_alone = |&at: &usize| {
                own[..at].iter().all(|it| self.between(it, &own[at]).is_some())
                    && own[at + 1..].iter().all(|it| self.between(&own[at], it).is_some())
            };
            let Some(at) = (0..own.len()).find(is_alone) else { continue };
            let (name, span) = (own[at].term.name(), own[at].term.span());
            let is_negated = self.branches[own[at].branch].is_negation;
            let message = match own.len() {
                1 => format!("`{name}` occurs only once in this clause"),
                _ if is_negated => {
                    format!("`{name}` occurs only once under this `\\+`, which binds nothing")
                }
                _ => format!("`{name}` occurs only once in this branch"),
            };
            let is_near = |other: &&[Occurrence<'_>]| {
                is_misspelling(name.as_str(), other[0].term.name().as_str())
            };
            let near = self.variables().find(is_near).filter(|_| own.len() == 1);
            // Of two spellings that both occur once, the later is taken to be the slip.
            if near.is_some_and(|other| other.len() == 1 && other[0].term.span() > span) {
                continue;
            }
            let (text, message) = match near.map(|other| other[0].term.name()) {
                Some(other) => (other.to_string(), format!("{message}; did you mean `{other}`?")),
                None => (format!("_{name}"), message),
            };
            let fix = Fix::suggested(format!("write `{text}`"), file, vec![Edit::new(span, text)]);
            let finding = Finding::new(
                Rule::SingletonVariable,
                id,
                Place { file, span },
                "variable",
                message,
            );
            found.push(Singleton {
                finding: finding.about(name).with_fix(fix),
                name,
                near: near.map(|other| (other[0].term.name(), other[0].term.span())),
                is_in_branch: own.len() > 1,
                is_linked_elsewhere: !(0..own.len()).all(|at| is_alone(&at)),
                is_negated,
                role: Role::Other,
                harm: None,
                is_in_work: false,
                seems_ignored: own.len() > 1,
            });
        }
        found
    }
}

fn is_misspelling(name: &str, other: &str) -> bool {
    name != other
        && !other.starts_with('_')
        && (name.eq_ignore_ascii_case(other)
            || name.len().min(other.len()) >= 4 && strsim::osa_distance(name, other) == 1)
}

fn has_quotation(whole: Term<'_>) -> bool {
    let mut work = vec![whole];
    while let Some(term) = work.pop() {
        if term.notation() == Notation::QuasiQuotation {
            return true;
        }
        work.extend(term.args());
    }
    false
}
