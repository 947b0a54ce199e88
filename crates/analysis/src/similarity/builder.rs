//! Builds a [`Tree`] from the written clauses, with the callees that lowering found for them.

use hornflow_domain::canonical::mix64;
use hornflow_ir::internal::builtins::{BuiltinId, Construct, Usage};
use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::model::{Callee, GoalKind, PredId};
use hornflow_ir::internal::refs::{Form, control_usages};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Notation, Symbol, Term, TermKind};

use super::Classes;
use super::tree::{Half, Kind, Node, OWN, Tree};
use super::vocabulary::is_open;
use super::written::{Neck, Parts, list_parts};

/// Only the right-hand spines of terms can be nested deeper.
const MAX_DEPTH: u32 = 20_000;

/// What a term stands for where it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// A whole argument or body, which may hold several goals.
    Whole(Usage),
    /// One of those goals.
    Goal(Usage),
    Half(Half),
}

const DATA: Part = Part::Whole(Usage::Data);

pub(crate) struct TreeBuilder<'p> {
    program: &'p Program,
    classes: &'p Classes,
    id: PredId,
    language: Language,
    tree: Tree,
    /// The predicates that the definition calls, by the hash of their name and their arity.
    callees: Vec<(u64, u32, PredId)>,
    /// The number of the clause's first variable.
    variables: u32,
    /// Children that wait for their nodes.
    pending: Vec<(Term<'p>, Part)>,
    depth: u32,
}

impl<'p> TreeBuilder<'p> {
    pub fn new(program: &'p Program, classes: &'p Classes) -> TreeBuilder<'p> {
        TreeBuilder {
            program,
            classes,
            id: PredId(0),
            language: Language::Prolog,
            tree: Tree::default(),
            callees: Vec::new(),
            variables: 0,
            pending: Vec::new(),
            depth: 0,
        }
    }

    /// Builds in the memory of `tree`.
    pub fn build(&mut self, id: PredId, tree: &mut Tree) {
        std::mem::swap(&mut self.tree, tree);
        let (program, predicate) = (self.program, self.program.predicate(id));
        (self.id, self.language, self.tree.id) = (id, predicate.language, Some(id));
        self.list_callees();
        self.tree.nodes.clear();
        self.tree.files.clear();
        self.tree.flows.clear();
        self.tree.owners.clear();
        let items = predicate.definition.clauses.iter().map(|clause| {
            let file = program.project.file(clause.file);
            let item = &file.items[clause.item as usize];
            (clause.file, file.term(item), item.variables)
        });
        self.tree.nodes.extend(items.clone().map(|(_, term, _)| leaf(Kind::Clause, term, 0)));
        for (index, (file, term, variables)) in (0..).zip(items) {
            self.variables = self.tree.flows.len() as u32;
            self.tree.flows.resize((self.variables + variables * self.stride()) as usize, 0);
            self.tree.owners.resize(self.tree.flows.len(), index);
            self.tree.files.push(file);
            self.clause(index, term, Parts::of(term, self.language, predicate.kind));
        }
        self.tree.finish();
        std::mem::swap(&mut self.tree, tree);
    }

    fn list_callees(&mut self) {
        let definition = &self.program.predicate(self.id).definition;
        self.callees.clear();
        for goal in definition.goals.iter().chain(definition.clauses.iter().map(|c| &c.body)) {
            if let GoalKind::Call(Callee::Defined(id)) = goal.kind {
                let callee = self.program.predicate(id);
                self.callees.push((callee.name.stable_hash(), callee.arity, id));
            }
        }
        self.callees.sort_unstable();
    }

    /// In Mercury, which has no marks for them, a function call or closure lacks some arguments.
    fn callee(&self, name: Symbol, arity: u32) -> Option<PredId> {
        let wanted = (name.stable_hash(), arity);
        let next = self.callees.partition_point(|callee| (callee.0, callee.1) < wanted);
        let &(name, found, id) = self.callees.get(next)?;
        (name == wanted.0 && (found == arity || self.language == Language::Mercury)).then_some(id)
    }

    fn clause(&mut self, index: u32, term: Term<'p>, parts: Parts<'p>) {
        let is_grammar = parts.neck == Neck::Grammar;
        let (link, len) = (self.tree.nodes.len() as u32, 2 + parts.extras.len() as u32);
        let form = mix64(is_grammar.into(), len.into());
        let key = form as u32 ^ parts.neck as u32;
        self.tree.nodes[index as usize] = Node { key, link, len, ..leaf(Kind::Clause, term, form) };
        self.tree.nodes.resize((link + len) as usize, leaf(Kind::Goals, term, 0));

        self.push_arguments(parts.head, |_| DATA);
        self.adopt(link, 0, Node { key: OWN, ..leaf(Kind::Head, parts.head, 0) });
        for goals in [parts.guard, parts.body].into_iter().flatten() {
            self.push_goals(goals, if is_grammar { Usage::Grammar } else { Usage::Goal(0) });
        }
        self.adopt(link + 1, 0, leaf(Kind::Goals, term, 2));
        (link + 2..).zip(parts.extras).for_each(|(slot, extra)| self.fill(slot, extra, DATA));
    }

    /// Puts `node` in its slot, with the children that are pending from `start` on.
    fn adopt(&mut self, slot: u32, start: usize, node: Node) {
        let (link, len) = (self.tree.nodes.len() as u32, (self.pending.len() - start) as u32);
        self.tree.nodes[slot as usize] = Node { link, len, ..node };
        self.tree.nodes.resize((link + len) as usize, node);
        self.depth += 1;
        for index in 0..len {
            let (term, role) = self.pending[start + index as usize];
            self.fill(link + index, term, role);
        }
        self.depth -= 1;
        self.pending.truncate(start);
    }

    fn push_goals(&mut self, mut goals: Term<'p>, usage: Usage) {
        while let Form::Conjunction(first, rest) = Form::of(goals, usage) {
            self.push_goals(first, usage);
            goals = rest;
        }
        self.pending.push((goals, Part::Goal(usage)));
    }

    fn push_arguments(&mut self, term: Term<'p>, role: impl Fn(usize) -> Part) {
        for (index, arg) in term.args().enumerate() {
            if self.is_state_pair(arg) {
                self.pending
                    .extend([Half::Before, Half::After].map(|half| (arg, Part::Half(half))));
            } else {
                self.pending.push((arg, role(index)));
            }
        }
    }

    fn is_state_pair(&self, term: Term<'_>) -> bool {
        self.language == Language::Mercury && is_state_pair(term)
    }

    /// The node for a variable, which `!.X` and `!:X` are too.
    fn variable(&self, term: Term<'_>, role: Part) -> Option<Node> {
        let half = if let Part::Half(half) = role { Some(half) } else { None };
        let (variable, is_after) =
            match (self.language == Language::Mercury).then(|| term.functor()) {
                _ if half.is_some() => (term.arg(0), half == Some(Half::After)),
                Some(Some((mark @ ("!." | "!:"), 1))) => (term.arg(0), mark == "!:"),
                _ => (term, false),
            };
        let link = self.variables + variable.variable()? * self.stride() + u32::from(is_after);
        Some(Node {
            key: 0,
            link,
            half,
            ..leaf(Kind::Variable, term, variable.name().stable_hash())
        })
    }

    /// The numbers that a written variable takes.
    fn stride(&self) -> u32 {
        if self.language == Language::Mercury { 2 } else { 1 }
    }

    fn fill(&mut self, slot: u32, term: Term<'p>, role: Part) {
        let start = self.pending.len();
        let node = match (role, self.variable(term, role)) {
            (Part::Whole(usage @ (Usage::Goal(0) | Usage::Grammar)), _) => {
                self.push_goals(term, usage);
                leaf(Kind::Goals, term, 2)
            }
            (_, Some(variable)) => {
                self.tree.nodes[slot as usize] = variable;
                return;
            }
            _ if self.depth > MAX_DEPTH => leaf(Kind::Opaque, term, 4),
            _ => self.open(term, role),
        };
        self.adopt(slot, start, node);
    }

    /// The node for a term that is no variable. Its children are left pending.
    fn open(&mut self, term: Term<'p>, role: Part) -> Node {
        let mut name = term.name().stable_hash();
        match term.notation() {
            Notation::List if term.arity() == 2 => {
                self.pending.extend(list_parts(term).map(|part| (part, DATA)));
                return leaf(Kind::List, term, name);
            }
            Notation::Text | Notation::QuasiQuotation => {
                let file = self.program.project.file(self.tree.files[self.tree.files.len() - 1]);
                let text = file.source.slice(term.span());
                return leaf(Kind::Functor, term, xxhash_rust::xxh3::xxh3_64(text.as_bytes()));
            }
            // No variable can stand for a key.
            Notation::Dict => {
                let keys = term.args().skip(1).step_by(2);
                name = keys.fold(name, |name, key| mix64(name, key.name().stable_hash()));
            }
            _ if !matches!(term.kind(), TermKind::Atom | TermKind::Compound) => {
                name ^= term.kind() as u64;
            }
            _ => match role {
                Part::Goal(usage) | Part::Whole(usage @ Usage::Goal(_)) => {
                    let supplied = if let Usage::Goal(supplied) = usage { supplied } else { 2 };
                    return self
                        .control(term, role, usage)
                        .unwrap_or_else(|| self.call(term, supplied));
                }
                _ if self.language == Language::Mercury
                    && self.callee(term.name(), term.arity() as u32 + 1).is_some() =>
                {
                    return self.call(term, 1);
                }
                _ => {}
            },
        }
        self.push_arguments(term, |_| DATA);
        leaf(Kind::Functor, term, name)
    }

    fn control(&mut self, term: Term<'p>, role: Part, usage: Usage) -> Option<Node> {
        let (usages, mut rest) = (control_usages(term, usage, self.language)?, term);
        while let Form::Disjunction(first, others) = Form::of(rest, usage) {
            self.pending.push((first, Part::Whole(usage)));
            rest = others;
        }
        if rest.id() != term.id() {
            self.pending.push((rest, Part::Whole(usage)));
            return Some(leaf(Kind::Alternatives, term, 5));
        }
        // What a qualifier or Mercury's `if` holds is one goal, not a body.
        let holds_one =
            |index| matches!((term.name().as_str(), index), (":" | ".", 1) | ("if" | "else", 0));
        self.push_arguments(
            term,
            |index| if holds_one(index) { role } else { Part::Whole(usages[index]) },
        );
        Some(leaf(Kind::Functor, term, term.name().stable_hash()))
    }

    fn call(&mut self, term: Term<'p>, extra: u8) -> Node {
        let pairs = term.args().filter(|&arg| self.is_state_pair(arg));
        let arity = (term.arity() + pairs.count()) as u32 + u32::from(extra);
        let callee = self.callee(term.name(), arity);
        let is_plain =
            self.language != Language::Prolog || term.args().all(|arg| arg.variable().is_some());
        let row =
            || BuiltinId::find(term.name(), arity).filter(|_| callee.is_none()).map(BuiltinId::get);
        let (row, meta) = (if is_plain { None } else { row() }, self.program.resolver().meta);
        let usage = |index| match (callee, row) {
            (Some(callee), _) => meta.at(callee, index).next().map(|run| run.usage),
            (_, Some(row)) if row.construct == Some(Construct::Lambda) && index == 1 => {
                Some(Usage::Goal(0))
            }
            _ => row.map(|row| row.usage(index)),
        };
        self.push_arguments(term, |index| usage(index).map_or(DATA, Part::Whole));
        let node = Node { callee, ..leaf(Kind::Call, term, term.name().stable_hash()) };
        let key = match callee {
            Some(callee) if callee == self.id => OWN,
            Some(callee) if !is_open(self.program.predicate(callee)) => {
                self.program.predicate(self.classes.leader(callee)).name.stable_hash() as u32
            }
            _ => node.key,
        };
        Node { key, ..node }
    }
}

fn leaf(kind: Kind, term: Term<'_>, name: u64) -> Node {
    let (key, term) = (name as u32, term.id());
    Node {
        name,
        key,
        fingerprint: 0,
        link: 0,
        len: 0,
        weight: 0,
        callee: None,
        term,
        kind,
        half: None,
    }
}
