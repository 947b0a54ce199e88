//! Builds a [`Tree`] from the written clauses, with the callees that lowering found for them.

use hornflow_domain::canonical::mix64;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::model::{Callee, GoalKind, MetaArg, PredId};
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
enum Role {
    Data,
    /// Any goals, each to be called with that many more arguments.
    Goals(u8),
    /// One of those goals.
    Goal(u8),
    Closure(u8),
    Half(Half),
}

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
    pending: Vec<(Term<'p>, Role)>,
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

        self.push_arguments(parts.head, |_| Role::Data);
        self.adopt(link, 0, Node { key: OWN, ..leaf(Kind::Head, parts.head, 0) });
        for goals in [parts.guard, parts.body].into_iter().flatten() {
            self.push_goals(goals, if is_grammar { 2 } else { 0 });
        }
        self.adopt(link + 1, 0, leaf(Kind::Goals, term, 2));
        (link + 2..).zip(parts.extras).for_each(|(slot, extra)| self.fill(slot, extra, Role::Data));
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

    fn push_goals(&mut self, mut goals: Term<'p>, extra: u8) {
        while goals.is(",", 2) {
            self.push_goals(goals.arg(0), extra);
            goals = goals.arg(1);
        }
        self.pending.push((goals, Role::Goal(extra)));
    }

    fn push_arguments(&mut self, term: Term<'p>, role: impl Fn(usize) -> Role) {
        for (index, arg) in term.args().enumerate() {
            if self.is_state_pair(arg) {
                self.pending
                    .extend([Half::Before, Half::After].map(|half| (arg, Role::Half(half))));
            } else {
                self.pending.push((arg, role(index)));
            }
        }
    }

    fn is_state_pair(&self, term: Term<'_>) -> bool {
        self.language == Language::Mercury && is_state_pair(term)
    }

    /// The node for a variable, which `!.X` and `!:X` are too.
    fn variable(&self, term: Term<'_>, role: Role) -> Option<Node> {
        let half = if let Role::Half(half) = role { Some(half) } else { None };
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

    fn fill(&mut self, slot: u32, term: Term<'p>, role: Role) {
        let start = self.pending.len();
        let node = match (role, self.variable(term, role)) {
            (Role::Goals(extra), _) => {
                self.push_goals(term, extra);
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
    fn open(&mut self, term: Term<'p>, role: Role) -> Node {
        let mut name = term.name().stable_hash();
        match term.notation() {
            Notation::List if term.arity() == 2 => {
                self.pending.extend(list_parts(term).map(|part| (part, Role::Data)));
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
                Role::Goal(extra) => {
                    return self
                        .control(term, role, extra)
                        .unwrap_or_else(|| self.call(term, extra));
                }
                Role::Closure(_) if term.is(">>", 2) => {
                    self.push_arguments(term, |index| [Role::Data, Role::Goals(0)][index]);
                    return leaf(Kind::Functor, term, name);
                }
                Role::Closure(_) if term.is(":", 2) => {
                    self.push_arguments(term, |index| [Role::Data, role][index]);
                    return leaf(Kind::Functor, term, name);
                }
                Role::Closure(extra) => return self.call(term, extra),
                _ if self.language == Language::Mercury
                    && self.callee(term.name(), term.arity() as u32 + 1).is_some() =>
                {
                    return self.call(term, 1);
                }
                _ => {}
            },
        }
        self.push_arguments(term, |_| Role::Data);
        leaf(Kind::Functor, term, name)
    }

    fn control(&mut self, term: Term<'p>, role: Role, extra: u8) -> Option<Node> {
        let (goals, is_mercury) = (Role::Goals(extra), self.language == Language::Mercury);
        let roles = match term.functor()? {
            (";" | "|", 2) => {
                let mut rest = term;
                while matches!(rest.functor(), Some((";" | "|", 2))) {
                    self.pending.push((rest.arg(0), goals));
                    rest = rest.arg(1);
                }
                self.pending.push((rest, goals));
                return Some(leaf(Kind::Alternatives, term, 5));
            }
            ("!", 0) | ("->" | "*->", 2) | ("\\+", 1) => [goals; 2],
            ("{}", 1) if extra > 0 => [Role::Goals(0); 2],
            (":", 2) => [Role::Data, role],
            ("^", 2) if !is_mercury => [Role::Data, goals],
            ("not", 1) | ("then", 2) if is_mercury => [goals; 2],
            ("if", 1) | ("else", 2) if is_mercury => [role, goals],
            (".", 2) if is_mercury => [Role::Data, role],
            ("some" | "all" | "trace" | "require_complete_switch", 2) if is_mercury => {
                [Role::Data, goals]
            }
            _ => return None,
        };
        self.push_arguments(term, |index| roles[index]);
        Some(leaf(Kind::Functor, term, term.name().stable_hash()))
    }

    fn call(&mut self, term: Term<'p>, extra: u8) -> Node {
        let pairs = term.args().filter(|&arg| self.is_state_pair(arg));
        let arity = (term.arity() + pairs.count()) as u32 + u32::from(extra);
        let callee = self.callee(term.name(), arity);
        let meta = match callee {
            Some(callee) => self.program.predicate(callee).meta.as_deref(),
            None if self.language != Language::Prolog => None,
            None if term.args().all(|arg| arg.variable().is_some()) => None,
            None => BuiltinId::find(term.name(), arity).and_then(|row| row.get().meta.as_deref()),
        };
        self.push_arguments(term, |index| match meta.and_then(|meta| meta.get(index)) {
            Some(MetaArg::Closure(0) | MetaArg::Existential) => Role::Goals(0),
            Some(MetaArg::Grammar) => Role::Goals(2),
            Some(&MetaArg::Closure(count)) => Role::Closure(count),
            _ => Role::Data,
        });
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
