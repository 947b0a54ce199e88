//! Follows terms through one clause, to learn which holes each variable holds.
//!
//! A *hole* is a variable that is unbound when a term takes it in, or an output that its callee may
//! leave unbound in part. The clause's own edges lead from a hole to every term that holds it. So
//! whatever is unified with such a term only needs a link to the hole.
//!
//! An input counts as a term that may hold the caller's holes. What would fill those goes into the
//! summary, and gives a link only in a caller that has any.
//!
//! The clause is walked until no value grows, so the order of its atoms matters only for stores.

use super::keys::Keys;
use super::stores::{Read, Write};
use super::summary::{Set, bit, members};
use super::value::Value;
use super::{Found, Summaries};
use crate::model::digraph::Lists;
use crate::model::flat::{
    Approximation, Atom, FlatClause, Link, LinkKind, LinkSource, Op, Operand, Procedure, Reason,
    Step, Var,
};
use crate::model::mode::Mode;
use crate::model::origin::Place;
use crate::modes::flatten::Flattened;

/// The most times that a clause is walked before its values settle.
const MOST_PASSES: usize = 16;

/// The budget of one pass, in links and steps of search: so many for each operand, and a reserve.
const FUEL_PER_OPERAND: usize = 32;
const SPARE_FUEL: usize = 1 << 14;

#[derive(Clone, Copy)]
struct Variable {
    value: Value,
    /// Its own bit, if it is a hole.
    hole: Set,
    givers: Givers,
    is_read: bool,
}

/// The atoms that give a hole data.
#[derive(Clone, Copy, PartialEq)]
enum Givers {
    None,
    One(u32),
    Several,
}

impl Givers {
    fn has_other_than(self, atom: u32) -> bool {
        self != Givers::None && self != Givers::One(atom)
    }
}

/// One operand of one atom of the clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Source {
    pub atom: u32,
    pub position: u32,
    pub var: Var,
}

/// One atom of the clause, with some or all of its operands.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub atom: u32,
    pub operands: &'a [Operand],
}

impl Site<'_> {
    #[inline]
    pub fn at(self, position: usize) -> Source {
        Source { atom: self.atom, position: position as u32, var: self.operands[position].var() }
    }

    /// The positions of the operands in one mode.
    #[inline]
    pub fn positions(self, mode: Mode) -> impl Iterator<Item = usize> + Clone {
        (0..self.operands.len()).filter(move |&position| self.operands[position].mode() == mode)
    }

    /// The same atom with only its first operands.
    #[inline]
    pub fn first(self, count: usize) -> Self {
        Site { operands: &self.operands[..count.min(self.operands.len())], ..self }
    }
}

/// The buffers that one clause after another is walked in.
#[derive(Default)]
pub(super) struct Scratch {
    variables: Vec<Variable>,
    holes: Vec<Var>,
    /// For each input, the holes that would go into its own.
    received: Vec<Set>,
    /// For each open bracket, whether it is a negation, and its first atom.
    brackets: Vec<(bool, u32)>,
    pub reads: Vec<Read>,
    pub writes: Vec<Write>,
    /// The keys of all those writes.
    pub written: Keys,
    /// The number of updates so far, and for each variable and depth the last that reached it.
    pub searches: u64,
    pub seen: Vec<[u64; 2]>,
    /// For each variable, the atoms and positions that bind it. It is made for the first update.
    pub binders: Option<Lists<(u32, u32)>>,
}

impl Scratch {
    fn forget_writes(&mut self) {
        if !self.writes.is_empty() {
            self.writes.clear();
            self.written = Keys::default();
        }
    }
}

pub(super) struct Walk<'a> {
    pub summaries: Summaries<'a>,
    pub flattened: &'a Flattened,
    pub procedure: &'a Procedure,
    pub clause: &'a FlatClause,
    pub atoms: &'a [Atom],
    pub found: &'a mut Found,
    pub at: &'a mut Scratch,
    /// A value has grown after it was read.
    pub is_stale: bool,
    /// The clause backtracks on purpose, so a write to a store also reaches the reads before it.
    pub is_loop: bool,
    /// How many negations are open. Their bindings are undone, though their updates may not be.
    negations: usize,
    fuel: usize,
    /// The steps that the searches for changed terms have taken in this pass.
    pub traced: usize,
    /// Where the budget ran out.
    overrun: Option<Approximation>,
}

impl<'a> Walk<'a> {
    pub fn new(
        summaries: Summaries<'a>,
        flattened: &'a Flattened,
        clause: &'a FlatClause,
        found: &'a mut Found,
        at: &'a mut Scratch,
    ) -> Walk<'a> {
        let procedure = &flattened.procedure;
        Walk {
            summaries,
            flattened,
            procedure,
            clause,
            atoms: procedure.atoms(clause),
            found,
            at,
            is_stale: false,
            is_loop: false,
            negations: 0,
            fuel: 0,
            traced: 0,
            overrun: None,
        }
    }

    pub fn run(&mut self) -> Result<(), Approximation> {
        if self.is_ground_fact() {
            return Ok(());
        }
        let (fuel, links) = (SPARE_FUEL + FUEL_PER_OPERAND * self.start(), self.found.links.len());
        for pass in 1.. {
            self.found.links.truncate(links);
            (self.fuel, self.traced) = (fuel, 0);
            self.forward();
            if !self.is_stale || self.fuel == 0 {
                break;
            } else if pass == MOST_PASSES {
                self.give_up(Reason::IllModed, 0);
                break;
            }
            self.backward();
            self.is_stale = false;
        }
        self.summarize();
        self.overrun.map_or(Ok(()), Err)
    }

    /// Such a clause does no more than unify its inputs, which is noted here.
    fn is_ground_fact(&mut self) -> bool {
        let (modes, atoms) = (&self.procedure.modes, self.atoms);
        let is_fact = atoms.len() == modes.len()
            && self.clause.steps.len as usize == modes.len()
            && atoms.iter().all(|atom| matches!(atom.op, Op::MatchGround(_) | Op::BuildGround(_)))
            && !self.procedure.variables(self.clause).iter().any(|variable| variable.open);
        if is_fact {
            let operands = self.procedure.all_operands(self.clause).iter();
            let inputs =
                operands.map(|it| it.var().index()).filter(|&it| modes.get(it) == Some(&Mode::In));
            inputs.for_each(|input| self.found.summary.unified |= bit(input));
            self.at.reads.clear();
            self.at.forget_writes();
        }
        is_fact
    }

    /// Gives the inputs and the holes their values, and counts the operands.
    fn start(&mut self) -> usize {
        let (procedure, at) = (self.procedure, &mut *self.at);
        let infos = procedure.variables(self.clause);
        let (value, givers) = (Value::default(), Givers::None);
        at.variables.clear();
        at.variables.resize(infos.len(), Variable { value, hole: 0, givers, is_read: false });
        at.holes.clear();
        at.received.clear();
        at.binders = None;
        at.forget_writes();
        for (index, info) in infos.iter().enumerate() {
            let variable = &mut self.at.variables[index];
            match procedure.modes.get(index) {
                Some(Mode::In) => {
                    let own = bit(index);
                    variable.value = Value { holds: own, part_of: own, from: own, ..value };
                }
                mode if info.open || mode.is_none() && !info.is_bound => {
                    self.hole(Var::new(index));
                }
                _ => {}
            }
        }
        procedure.all_operands(self.clause).len()
    }

    fn forward(&mut self) {
        self.at.reads.clear();
        if !self.is_loop {
            self.at.forget_writes();
        }
        let mut next = 0;
        for &step in self.procedure.steps(self.clause) {
            match step {
                Step::Atom => {
                    if self.fuel > 0 {
                        self.step(next);
                    }
                    next += 1;
                }
                Step::Or | Step::If | Step::Not => {
                    self.at.brackets.push((step == Step::Not, next));
                    self.negations += usize::from(step == Step::Not);
                }
                Step::End => {
                    self.negations -= usize::from(matches!(self.at.brackets.pop(), Some((true, _))))
                }
                Step::Cut | Step::Fail | Step::Then | Step::Else => {}
            }
        }
        if !self.is_loop && !self.at.writes.is_empty() && self.rereads() {
            (self.is_loop, self.is_stale) = (true, true);
        }
    }

    /// A list that is built front first holds each later cell, so its values travel backwards.
    fn backward(&mut self) {
        for index in (0..self.clause.atoms.len).rev() {
            if let Op::Construct(_) | Op::Assign = self.atom(index).op {
                let operands = self.operands(index);
                let value = self.union(&operands[1..]).wrapped();
                self.join(operands[0].var(), value, index);
            }
        }
    }

    fn step(&mut self, atom: u32) {
        let site = self.site(atom);
        let (operands, at) = (site.operands, |position| site.at(position));
        match self.atom(atom).op {
            Op::Assign => {
                let value = self.value(operands[1].var());
                self.bind(at(0), value);
            }
            Op::Construct(_) => {
                let value = self.union(&operands[1..]).wrapped();
                self.join(operands[0].var(), value, atom);
            }
            Op::Deconstruct(_) | Op::MatchGround(_) => {
                let whole = self.value(operands[0].var());
                self.unify(whole);
                (1..operands.len()).for_each(|position| self.bind(at(position), whole.part()));
            }
            Op::Test => {
                self.fill_variable(at(0), at(1).var);
                self.fill_variable(at(1), at(0).var);
            }
            Op::Call(callee) => self.call(site, callee),
            Op::External { callee, arity } => self.external(site, callee, arity as usize),
            Op::Receive => {
                // What comes from nowhere in the clause may be unbound in any part.
                operands.iter().for_each(|received| _ = self.hole(received.var()));
                self.catch(atom);
            }
            Op::BuildGround(_) => {}
        }
    }

    /// An exception may hold whatever a call in the goal that is caught was given.
    fn catch(&mut self, atom: u32) {
        let predicate = self.summaries.component.program.predicate(self.procedure.predicate);
        let place = Place { file: self.clause.file, span: self.atom(atom).span };
        let Some(&(_, first)) = self.at.brackets.last() else { return };
        if !predicate.definition.catches.contains(&place) {
            return;
        }
        let balls = self.operands(atom);
        for thrower in first..atom {
            if !self.spend(Reason::IllModed, atom) {
                return;
            }
            let (Op::Call(_) | Op::External { .. }) = self.atom(thrower).op else { continue };
            let thrower = self.site(thrower);
            for source in thrower.positions(Mode::In).map(|position| thrower.at(position)) {
                let value = self.value(source.var).data();
                for ball in balls {
                    self.link(LinkKind::Exception, source, atom, ball.var(), value);
                }
            }
        }
    }

    #[inline]
    pub fn atom(&self, index: u32) -> &'a Atom {
        &self.atoms[index as usize]
    }

    #[inline]
    pub fn operands(&self, atom: u32) -> &'a [Operand] {
        self.procedure.operands(self.atom(atom))
    }

    #[inline]
    pub fn site(&self, atom: u32) -> Site<'a> {
        Site { atom, operands: self.operands(atom) }
    }

    #[inline]
    pub fn value(&mut self, var: Var) -> Value {
        let variable = &mut self.at.variables[var.index()];
        variable.is_read = true;
        variable.value
    }

    /// All that the inputs among some operands are made of.
    #[inline]
    pub fn union(&mut self, operands: &[Operand]) -> Value {
        let inputs = operands.iter().filter(|operand| operand.mode() == Mode::In);
        inputs.fold(Value::default(), |all, operand| all.with(self.value(operand.var())))
    }

    /// Makes a variable a hole, and gives its bit.
    pub fn hole(&mut self, var: Var) -> Set {
        let variable = &mut self.at.variables[var.index()];
        if variable.hole == 0 {
            variable.hole = bit(self.at.holes.len());
            variable.value.holes |= variable.hole;
            self.is_stale |= variable.is_read;
            self.at.holes.push(var);
        }
        variable.hole
    }

    /// Adds to a variable's value.
    #[inline]
    pub fn join(&mut self, var: Var, value: Value, atom: u32) {
        let variable = &mut self.at.variables[var.index()];
        if variable.hole != 0 && value.has_data() && variable.givers != Givers::Several {
            let is_second = variable.givers.has_other_than(atom);
            variable.givers = if is_second { Givers::Several } else { Givers::One(atom) };
            self.is_stale |= is_second;
        }
        let joined = variable.value.with(value);
        self.is_stale |= variable.is_read && joined != variable.value;
        variable.value = joined;
    }

    /// Binds an output. If it is a hole that another atom may fill, the two values are unified.
    #[inline]
    pub fn bind(&mut self, output: Source, value: Value) {
        let var = output.var;
        let is_open = || self.procedure.variables(self.clause)[var.index()].open;
        if self.at.variables[var.index()].givers.has_other_than(output.atom) && is_open() {
            self.fill(output, value);
        }
        self.join(var, value, output.atom);
    }

    /// Notes that a term is unified with something.
    #[inline]
    pub fn unify(&mut self, term: Value) {
        if self.negations == 0 {
            self.found.summary.unified |= term.holds;
        }
    }

    /// As [`Self::fill`], for the term in a variable.
    #[inline]
    pub fn fill_variable(&mut self, source: Source, var: Var) {
        let term = self.value(var);
        self.fill(source, term);
    }

    /// The same for several operands.
    pub fn fill_from_each(&mut self, sources: impl Iterator<Item = Source>, var: Var) {
        let mut sources = sources.peekable();
        let Some(term) = sources.peek().map(|_| self.value(var)) else { return };
        if term.holes != 0 {
            sources.for_each(|source| self.fill_variable(source, var));
        } else if self.negations == 0 && term.holds != 0 {
            let all = sources.fold(Value::default(), |all, one| all.with(self.value(one.var)));
            self.fill_inputs(all, term);
        }
    }

    /// Lets an operand go into every hole of a term.
    fn fill(&mut self, source: Source, term: Value) {
        if self.negations > 0 || term.holds | term.holes == 0 {
            return;
        }
        let value = self.value(source.var);
        self.fill_inputs(value, term);
        if term.holes == 0 {
            return;
        }
        for hole in members(term.holes, self.at.holes.len()) {
            if !self.spend(Reason::IllModed, source.atom) {
                return;
            }
            self.link(LinkKind::Hole, source, source.atom, self.at.holes[hole], value.part());
        }
    }

    /// Notes that a value would go into the caller's holes in a term.
    #[inline]
    fn fill_inputs(&mut self, value: Value, term: Value) {
        self.unify(term);
        let arguments = self.found.summary.arguments_mut();
        for input in members(term.holds, arguments.len()) {
            arguments[input].filled_from |= value.from;
            if value.holes != 0 {
                self.at.received.resize(arguments.len(), 0);
                self.at.received[input] |= value.holes;
            }
        }
    }

    /// Adds a flow from an operand, through the atom `via`, to a variable that gains `value`.
    #[inline]
    pub fn link(&mut self, kind: LinkKind, source: Source, via: u32, target: Var, value: Value) {
        if target == source.var {
            return;
        }
        self.join(target, value, via);
        if value.has_data() {
            let start = self.clause.atoms.start;
            let source =
                LinkSource::Operand { atom: start + source.atom, position: source.position };
            self.found.links.push(Link { via: start + via, source, target, kind });
        }
    }

    /// Takes one step from the budget. False once that has run out.
    #[inline]
    pub fn spend(&mut self, reason: Reason, atom: u32) -> bool {
        if self.fuel == 1 {
            self.give_up(reason, atom);
        }
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    #[cold]
    pub fn give_up(&mut self, reason: Reason, atom: u32) {
        let place = Place { file: self.clause.file, span: self.atom(atom).span };
        self.overrun.get_or_insert(Approximation { reason, subject: None, place });
        self.fuel = 0;
    }

    fn summarize(&mut self) {
        let modes = &self.procedure.modes;
        let outputs = || (0..modes.len()).filter(|&position| modes[position] == Mode::Out);
        for position in 0..modes.len() {
            let value = self.at.variables[position].value;
            self.summarize_reads(position, value.reads);
            if modes[position] == Mode::In {
                continue;
            }
            let (at, argument) = (&*self.at, self.found.summary.argument_mut(position));
            argument.holds |= value.holds;
            argument.part_of |= value.part_of;
            if value.holes != 0 {
                let sharers =
                    outputs().filter(|&it| at.variables[it].value.holes & value.holes != 0);
                sharers.for_each(|output| argument.shares_holes |= bit(output));
                let holders =
                    (0..at.received.len()).filter(|&it| at.received[it] & value.holes != 0);
                holders.for_each(|input| argument.holds |= bit(input));
            }
        }
    }
}
