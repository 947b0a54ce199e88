//! Procedures: predicates in one mode, flattened to the paper's four unifications and calls.
//!
//! A variable is bound before it is read, and may be bound once in each branch of a disjunction.
//! Two exceptions come from code that is not well-moded. A variable that only some branches bind
//! may be bound again later, and then holds either value. An [open](VariableInfo::open) one may be
//! read before it is bound. A read of any other unbound variable carries nothing.

use hornflow_syntax::{Diagnostic, Span, Symbol, TermKind};

use crate::model::definition::Callee;
use crate::model::digraph::Lists;
use crate::model::mode::{Mode, ModeSource, Modes};
use crate::model::origin::{FileId, IdxRange, Place, id};
use crate::model::predicate::PredId;
use crate::model::prefetch::prefetch;

id! {
    /// A procedure. Ids follow the predicates, and a predicate's primary procedure comes first.
    ProcId
}

/// All procedures of a program.
#[derive(Debug, Default)]
pub struct Procedures {
    pub list: Vec<Procedure>,
    /// The procedures of each predicate. One without clauses has none.
    pub of_predicate: Vec<IdxRange>,
    /// For each procedure, the ids of those that it calls, sorted and each once.
    pub calls: Lists,
    /// Every clause as a procedure and an index into its clauses, in the order of their points.
    pub clause_order: Vec<(ProcId, u32)>,
    /// The number of program points, which count from 1.
    pub points: u32,
    /// Mode errors, in text order.
    pub diagnostics: Vec<(FileId, Diagnostic)>,
}

impl Procedures {
    #[inline]
    pub fn get(&self, id: ProcId) -> &Procedure {
        &self.list[id.index()]
    }

    /// The procedures of a predicate, the primary one first.
    pub fn of(&self, predicate: PredId) -> impl ExactSizeIterator<Item = ProcId> + use<> {
        self.of_predicate[predicate.index()].range().map(ProcId::new)
    }

    /// The procedure, clause and atom of a program point.
    pub fn locate(&self, point: u32) -> (ProcId, &FlatClause, &Atom) {
        let clause_at = |&(id, index): &(ProcId, u32)| &self.get(id).clauses[index as usize];
        let after =
            self.clause_order.partition_point(|entry| clause_at(entry).first_point <= point);
        let entry = &self.clause_order[after - 1];
        let clause = clause_at(entry);
        // The points of folded rows stand for the atoms of the clause before them.
        let atom = (point - clause.first_point) % clause.atoms.len;
        (entry.0, clause, &self.get(entry.0).atoms(clause)[atom as usize])
    }
}

/// A predicate in one mode.
#[derive(Debug)]
pub struct Procedure {
    pub predicate: PredId,
    pub modes: Modes,
    pub mode_source: ModeSource,
    /// Position or a name decided one of the modes.
    pub tie_broken: bool,
    /// Its flows are not worked out: see [`Reason::TooWide`].
    pub is_left_out: bool,
    pub clauses: Vec<FlatClause>,
    pub atoms: Vec<Atom>,
    pub steps: Vec<Step>,
    pub operands: Vec<Operand>,
    pub variables: Vec<VariableInfo>,
    /// The flows that the atoms' modes do not show, in the order of their atoms.
    pub links: Vec<Link>,
    /// The runs of atoms that cannot succeed in this mode, in order. Nothing flows through them.
    pub dead: Vec<IdxRange>,
    /// In text order. Empty if the procedure is exact.
    pub approximations: Vec<Approximation>,
}

impl Procedure {
    #[inline]
    pub fn prefetch(&self) {
        prefetch(&self.clauses);
        prefetch(&self.atoms);
        prefetch(&self.steps);
        prefetch(&self.operands);
        prefetch(&self.variables);
    }

    /// The callee of each call of a procedure.
    pub(crate) fn callees(&self) -> impl Iterator<Item = ProcId> {
        self.atoms
            .iter()
            .filter_map(|atom| if let Op::Call(id) = atom.op { Some(id) } else { None })
    }

    #[inline]
    pub fn atoms(&self, clause: &FlatClause) -> &[Atom] {
        &self.atoms[clause.atoms.range()]
    }

    #[inline]
    pub fn steps(&self, clause: &FlatClause) -> &[Step] {
        &self.steps[clause.steps.range()]
    }

    #[inline]
    pub fn variables(&self, clause: &FlatClause) -> &[VariableInfo] {
        &self.variables[clause.variables.range()]
    }

    #[inline]
    pub fn links(&self, clause: &FlatClause) -> &[Link] {
        let before = |end: usize| self.links.partition_point(|link| (link.via as usize) < end);
        &self.links[before(clause.atoms.range().start)..before(clause.atoms.range().end)]
    }

    /// Whether an atom, by its index in the procedure, is in a branch that is dead in this mode.
    #[inline]
    pub fn is_dead(&self, atom: u32) -> bool {
        let after = self.dead.partition_point(|run| run.start <= atom);
        self.dead[..after].last().is_some_and(|run| atom < run.start + run.len)
    }

    #[inline]
    pub fn operands(&self, atom: &Atom) -> &[Operand] {
        &self.operands[atom.operands.range()]
    }

    /// Those of a clause's atoms, end to end.
    #[inline]
    pub fn all_operands(&self, clause: &FlatClause) -> &[Operand] {
        let atoms = self.atoms(clause);
        let ends = atoms.first().zip(atoms.last());
        ends.map_or(&[], |(first, last)| {
            &self.operands[first.operands.range().start..last.operands.range().end]
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct FlatClause {
    /// Its index in the predicate's [`Definition`](crate::model::definition::Definition).
    pub source: u32,
    pub file: FileId,
    /// The point of its first atom. The others follow.
    pub first_point: u32,
    pub atoms: IdxRange,
    pub steps: IdxRange,
    /// The first ones are the head's arguments.
    pub variables: IdxRange,
}

/// A flow into a hole, into a term that is changed in place, or through a store or an exception.
/// It reaches every read of its target. Atoms are given by their indices in the procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The atom that reads the store or catches, or else that of the source.
    pub via: u32,
    pub source: LinkSource,
    pub target: Var,
    pub kind: LinkKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinkKind {
    Hole,
    Update,
    Store,
    Exception,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinkSource {
    Operand {
        atom: u32,
        position: u32,
    },
    /// An input that another clause puts into the store.
    Argument(u32),
}

id! {
    /// A variable of one flat clause. Argument `i`, counted from 0, is variable `i`.
    Var
}

#[derive(Clone, Copy, Debug)]
pub struct VariableInfo {
    /// The source variable's name; none for a temporary.
    pub name: Option<Symbol>,
    /// It is read before it is bound: every value bound to it reaches every read, in any order.
    pub open: bool,
    /// Some atom binds it.
    pub is_bound: bool,
}

/// A clause's body in the order of execution, with brackets for its structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The clause's next atom.
    Atom,
    Cut,
    Fail,
    /// Opens a disjunction and its first branch.
    Or,
    /// Opens an if-then-else: a disjunction of two branches, the first of which holds a `Then`.
    If,
    /// Ends a condition.
    Then,
    /// Ends a branch and starts the next.
    Else,
    /// Opens a negation. What it binds is local to it.
    Not,
    /// Closes the innermost `Or`, `If` or `Not`.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub op: Op,
    pub operands: IdxRange,
    /// The goal or term that it comes from.
    pub span: Span,
}

/// An atom's operation. But for a call's, every input flows to every output and nothing else does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// `V => f(Y1..Yn)`, with operands `V, Y1..Yn`.
    Deconstruct(Functor),
    /// `V <= f(Y1..Yn)`, with operands `V, Y1..Yn`.
    Construct(Functor),
    /// `V => t` for a ground `t`, given by its index in the definition's terms.
    MatchGround(u32),
    /// `V <= t` for a ground `t`.
    BuildGround(u32),
    /// `V := W`, with operands `V, W`.
    Assign,
    /// `V <-> W`.
    Test,
    /// A call, with an operand for each argument. Operands past the callee's arity are outputs: the
    /// unbound parts of its inputs, which it may bind.
    Call(ProcId),
    /// A call of something that has no procedure, or is dynamic. Operands are as for `Call`, and the
    /// label is the callee's name and arity.
    External { callee: Callee, arity: u32 },
    /// See [`GoalKind::Receive`](crate::model::definition::GoalKind::Receive): outputs with no source.
    Receive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor {
    pub name: Symbol,
    pub arity: u32,
    pub kind: TermKind,
}

/// A variable, and whether its atom reads or binds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand(u32);

impl Operand {
    #[inline]
    pub fn new(var: Var, mode: Mode) -> Operand {
        Operand(var.0 << 1 | u32::from(mode == Mode::Out))
    }

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn mode(self) -> Mode {
        if self.0 & 1 == 0 { Mode::In } else { Mode::Out }
    }
}

/// Why a procedure's profile may miss or invent a flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Approximation {
    pub reason: Reason,
    /// The callee, with its arity, or the variable that it is about.
    pub subject: Option<(Symbol, Option<u32>)>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    UnknownCallee,
    DynamicCallee,
    /// The predicate is itself dynamic, so it may gain clauses.
    Dynamic,
    RuntimeGoal,
    /// No order of the goals binds a variable before it is read.
    IllModed,
    /// One of the paper's unifications binds a variable that has a value.
    Rebound,
    UnboundOutput,
    /// A constraint narrows a variable that other goals narrow too.
    Constraint,
    /// A clause changes more terms or stores than can be followed.
    DestructiveUpdate,
    /// Only types could tell which of several definitions is meant.
    Overloaded,
    /// Its file has too many predicates with very many arguments.
    TooWide,
}

impl Reason {
    pub fn as_str(self) -> &'static str {
        match self {
            Reason::UnknownCallee => "unknown callee",
            Reason::DynamicCallee => "call of a dynamic predicate",
            Reason::Dynamic => "dynamic predicate",
            Reason::RuntimeGoal => "goal known only at run time",
            Reason::IllModed => "variable read before it is bound",
            Reason::Rebound => "variable bound twice",
            Reason::UnboundOutput => "output not bound",
            Reason::Constraint => "constraint",
            Reason::DestructiveUpdate => "destructive update",
            Reason::Overloaded => "overloaded name",
            Reason::TooWide => "too many wide predicates",
        }
    }
}

impl Approximation {
    /// Puts them in text order, each once.
    pub(crate) fn sort(all: &mut Vec<Approximation>) {
        all.sort_by_key(|found| (found.place, found.reason, found.subject));
        all.dedup();
    }
}

impl std::fmt::Display for Approximation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.reason.as_str())?;
        match self.subject {
            Some((name, Some(arity))) => write!(f, ": {name}/{arity}"),
            Some((name, None)) => write!(f, ": {name}"),
            None => Ok(()),
        }
    }
}
