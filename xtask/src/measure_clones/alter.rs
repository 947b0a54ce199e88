//! Makes an altered copy of a predicate by editing its text.

use std::collections::HashMap;

use fastrand::Rng;
use hornflow_ir::internal::model::PredicateKind;
use hornflow_ir::internal::prolog::ClauseForm;
use hornflow_syntax::{Notation, Term, TermId, TermKind, quote_atom};

use super::groups::{Key, Kind, Mapping};
use super::original::{Clause, Original, subterms};

/// The least size that `similar` asks for by default.
const LEAST_SIMILAR_SIZE: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alteration {
    /// New names for the predicate and its variables. Every other alteration does this too.
    Renamed,
    Permuted,
    /// Clauses and goals shuffled, and half the time the arguments too.
    Reordered,
    /// One change, and half the time the arguments permuted. Tables of facts are left out.
    Similar,
    /// Two variables of one call exchanged.
    Swapped,
}

pub struct Copy<'a> {
    pub original: &'a Original<'a>,
    pub text: String,
    pub mapping: Mapping,
    /// What makes it similar.
    pub change: Option<&'static str>,
    name: String,
    arity: usize,
}

impl Copy<'_> {
    pub fn key(&self) -> Key {
        (self.original.key().0, self.name.clone(), self.arity)
    }
}

impl Alteration {
    pub fn as_str(self) -> &'static str {
        ["renamed", "permuted", "reordered", "similar", "swapped variables"][self as usize]
    }

    pub fn kind(self) -> Kind {
        [Kind::Renamed, Kind::Permuted, Kind::Reordered, Kind::Similar, Kind::Similar]
            [self as usize]
    }

    /// None if the predicate does not lend itself to this alteration.
    pub fn apply<'a>(self, original: &'a Original<'a>, rng: &mut Rng) -> Option<Copy<'a>> {
        let mut draft = Draft::new(original);
        let mut change = None;
        match self {
            Alteration::Renamed => {}
            Alteration::Permuted => draft.permute(rng)?,
            Alteration::Reordered => draft.reorder(rng)?,
            Alteration::Similar => change = Some(draft.change(rng)?),
            Alteration::Swapped => draft.swap(rng)?,
        }
        if matches!(self, Alteration::Reordered | Alteration::Similar) && rng.bool() {
            draft.permute(rng);
        }
        Some(draft.finish(change))
    }
}

struct Draft<'a> {
    original: &'a Original<'a>,
    name: String,
    /// The old position of each visible argument; none for an added one.
    arguments: Vec<Option<usize>>,
    clauses: Vec<usize>,
    /// The term that is written where another was.
    moved: HashMap<TermId, Term<'a>>,
    /// A new text for a term, in which `@` stands for the old.
    edited: HashMap<TermId, String>,
    /// The clause whose head an added clause has, and that one's body.
    added: Option<(usize, String)>,
}

impl<'a> Draft<'a> {
    fn new(original: &'a Original<'a>) -> Draft<'a> {
        let predicate = original.predicate;
        Draft {
            original,
            name: format!("planted_{}_{}", predicate.arity, predicate.name),
            arguments: (0..predicate.visible_arity() as usize).map(Some).collect(),
            clauses: (0..original.clauses.len()).collect(),
            moved: HashMap::new(),
            edited: HashMap::new(),
            added: None,
        }
    }

    fn permute(&mut self, rng: &mut Rng) -> Option<()> {
        let before = self.arguments.clone();
        (before.len() > 1).then(|| {
            while self.arguments == before {
                rng.shuffle(&mut self.arguments);
            }
        })
    }

    fn reorder(&mut self, rng: &mut Rng) -> Option<()> {
        rng.shuffle(&mut self.clauses);
        // The goals of a grammar rule pass its lists along, so they cannot move.
        let rules = self.original.clauses.iter().filter(|clause| !clause.is_grammar());
        for goals in rules.map(Clause::goals) {
            let mut shuffled = goals.clone();
            rng.shuffle(&mut shuffled);
            let moves = goals.iter().zip(shuffled).filter(|(old, new)| old.id() != new.id());
            self.moved.extend(moves.map(|(old, new)| (old.id(), new)));
        }
        (!self.moved.is_empty() || !self.clauses.is_sorted()).then_some(())
    }

    fn change(&mut self, rng: &mut Rng) -> Option<&'static str> {
        let clauses = &self.original.clauses;
        let calls_nothing = clauses.iter().all(|clause| clause.calls.is_empty());
        if self.original.size < LEAST_SIMILAR_SIZE || calls_nothing {
            return None;
        }
        let index = rng.usize(..clauses.len());
        let (clause, terms) = (&clauses[index], subterms(clauses[index].term));
        let variables = terms.iter().filter(|term| is_named_variable(**term));
        let variable =
            rng.choice(variables.collect::<Vec<_>>()).map_or("_".to_owned(), |&v| renamed(v));
        let goal = format!("debug(planted, {variable})");
        let goal = if clause.is_grammar() { format!("{{{goal}}}") } else { goal };
        Some(match rng.usize(..5) {
            0 => {
                self.edited.insert(rng.choice(clause.goals())?.id(), format!("(@), {goal}"));
                "goal added"
            }
            1 => {
                let calls = clause.calls.iter().map(|&(call, _)| call);
                let is_small = |call: &Term<'_>| subterms(*call).len() <= 8;
                self.edited
                    .insert(rng.choice(calls.filter(is_small).collect::<Vec<_>>())?.id(), goal);
                "goal changed"
            }
            2 => {
                self.added = Some((index, goal));
                "clause added"
            }
            3 => {
                let is_goal =
                    |term: &Term<'_>| clause.calls.iter().any(|call| call.0.id() == term.id());
                let args = terms.iter().filter(|term| term.notation() == Notation::Plain);
                let constants = args.flat_map(|term| term.args()).filter(|term| {
                    matches!(term.kind(), TermKind::Atom | TermKind::Number | TermKind::String)
                        && !is_goal(term)
                });
                self.edited
                    .insert(rng.choice(constants.collect::<Vec<_>>())?.id(), "planted".into());
                "constant changed"
            }
            _ => {
                self.arguments.insert(rng.usize(..=self.arguments.len()), None);
                "argument added"
            }
        })
    }

    /// Only variables that are used differently elsewhere: exchanging others may give a true clone.
    fn swap(&mut self, rng: &mut Rng) -> Option<()> {
        let clause = rng.choice(&self.original.clauses)?;
        let &(call, _) = rng.choice(&clause.calls)?;
        let mut variables: Vec<_> = call.args().filter(|&arg| is_named_variable(arg)).collect();
        rng.shuffle(&mut variables);
        let &[one, other] = variables.first_chunk()?;
        (clause.uses(one, call) != clause.uses(other, call)).then(|| {
            self.moved.extend([(one.id(), other), (other.id(), one)]);
        })
    }

    fn finish(self, change: Option<&'static str>) -> Copy<'a> {
        let (clauses, mut text) = (&self.original.clauses, String::new());
        for &index in &self.clauses {
            let clause = &clauses[index];
            if let Some((_, body)) = self.added.as_ref().filter(|(before, _)| *before == index) {
                let neck =
                    if clause.rule.body.is_some() { clause.term.name().as_str() } else { ":-" };
                text += &format!("{} {neck} {body} .\n", self.write(clause, clause.rule.head));
            }
            text += &format!("{} .\n", self.write(clause, clause.term));
        }
        let visible = self.arguments.len();
        let hidden = if self.original.predicate.kind == PredicateKind::Grammar { 2 } else { 0 };
        let place = |old| self.arguments.iter().position(|&from| from == Some(old));
        let mapping = (0..self.arguments.iter().flatten().count()).map(place);
        let mapping = mapping.chain((visible..visible + hidden).map(Some)).collect();
        Copy {
            original: self.original,
            text,
            mapping,
            change,
            name: self.name,
            arity: visible + hidden,
        }
    }

    /// The new text for the place of `term`, within any parentheses around it.
    fn write(&self, clause: &Clause<'a>, place: Term<'a>) -> String {
        let term = self.moved.get(&place.id()).copied().unwrap_or(place);
        let mut text = self.write_unmoved(clause, term);
        if term.id() != place.id() && term.priority() > 0 {
            text = format!("({text})");
        }
        self.edited.get(&term.id()).map_or(text.clone(), |edit| edit.replace('@', &text))
    }

    fn write_unmoved(&self, clause: &Clause<'a>, term: Term<'a>) -> String {
        if is_named_variable(term) {
            return renamed(term);
        }
        if clause.is_own(term) {
            let arg = |from: &Option<usize>| match from {
                Some(from) => format!("({})", self.write(clause, term.arg(*from))),
                None => "Added".to_owned(),
            };
            let (name, args) = (quote_atom(&self.name), self.arguments.iter().map(arg));
            let args = args.collect::<Vec<_>>().join(", ");
            return if args.is_empty() { name.into_owned() } else { format!("{name}({args})") };
        }
        let source = self.original.file.source.text();
        let mut parts: Vec<_> = term.args().collect();
        if matches!(term.notation(), Notation::Text | Notation::QuasiQuotation) {
            parts.truncate(usize::from(term.notation() == Notation::QuasiQuotation));
        }
        parts.sort_by_key(|part| part.span());
        let (mut text, mut cursor) = (String::new(), term.span().start() as usize);
        for part in parts {
            text += &source[cursor..part.span().range().start];
            text += &self.write(clause, part);
            cursor = part.span().range().end;
        }
        text + &source[cursor..term.span().range().end]
    }
}

impl<'a> Clause<'a> {
    fn is_grammar(&self) -> bool {
        matches!(self.rule.form, ClauseForm::Grammar { .. })
    }

    /// Whether `term` is the head or a recursive call.
    fn is_own(&self, term: Term<'_>) -> bool {
        term.id() == self.rule.head.id()
            || self.calls.iter().any(|&(call, is_own)| is_own && call.id() == term.id())
    }

    /// The goals of the body's outermost conjunction.
    fn goals(&self) -> Vec<Term<'a>> {
        let rests =
            std::iter::successors(self.rule.body, |rest| rest.is(",", 2).then(|| rest.arg(1)));
        rests.map(|rest| if rest.is(",", 2) { rest.arg(0) } else { rest }).collect()
    }

    /// The names and positions under which a variable occurs outside one call. Positions that a
    /// permutation of the arguments would move count as one.
    fn uses(&self, variable: Term<'_>, call: Term<'_>) -> Vec<(&'static str, usize)> {
        let mut uses = Vec::new();
        for parent in subterms(self.term).into_iter().filter(|parent| parent.id() != call.id()) {
            let places =
                (1..).zip(parent.args()).filter(|(_, arg)| arg.variable() == variable.variable());
            let place = |index| if self.is_own(parent) { 0 } else { index };
            uses.extend(places.map(|(index, _)| (parent.name().as_str(), place(index))));
        }
        uses.sort_unstable();
        uses
    }
}

fn is_named_variable(term: Term<'_>) -> bool {
    term.variable().is_some() && term.name().as_str() != "_"
}

fn renamed(variable: Term<'_>) -> String {
    format!("V{}", variable.variable().unwrap_or_default())
}
