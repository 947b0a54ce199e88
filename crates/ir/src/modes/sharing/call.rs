//! What a call does to the terms in its arguments: by its callee's summary, or by the table.

use super::clause::{Source, Walk};
use super::keys::Key;
use super::stores::Targets;
use super::summary::{Set, bit, members};
use super::updates::Depth;
use super::value::Value;
use crate::builtins::{Builtin, Store, Trait};
use crate::model::definition::Callee;
use crate::model::flat::{Atom, Functor, Op, Operand, ProcId};
use crate::model::mode::{ArgMode, Mode};
use crate::model::predicate::{Asserts, Generated, Predicate};

/// The positions of the operands in one mode.
pub(super) fn positions(operands: &[Operand], mode: Mode) -> impl Iterator<Item = usize> + Clone {
    (0..operands.len()).filter(move |&position| operands[position].mode() == mode)
}

/// The inputs of a call that the built-in unifies with its other arguments, as `memberchk/2` does.
fn unified_inputs(row: &Builtin, arguments: &[Operand]) -> Set {
    if row.construct.is_some() {
        return 0;
    }
    let fits = |modes: &&[ArgMode]| {
        positions(arguments, Mode::Out).all(|output| modes[output].definite() != Some(Mode::In))
    };
    let unified = |modes: &[ArgMode]| {
        let inputs = positions(arguments, Mode::In);
        let unified = inputs.filter(|&input| modes[input].definite() != Some(Mode::In));
        unified.fold(0, |set, input| set | bit(input))
    };
    let candidates = row.modes.iter().map(|modes| &**modes).filter(fits).map(unified);
    candidates.min_by_key(|set: &Set| set.count_ones()).unwrap_or(Set::MAX)
}

impl Walk<'_> {
    pub(super) fn call(&mut self, atom: u32, callee: ProcId) {
        let (summary, operands) = (self.summaries.of(callee), self.operands(atom));
        let arity = summary.arity as usize;
        let (arguments, all) = (&operands[..arity], self.union(operands));
        let inputs = |set| members(set, arity).filter(|&at| arguments[at].mode() == Mode::In);
        for (position, operand) in arguments.iter().enumerate() {
            let argument = summary.argument(position);
            if operand.mode() == Mode::In {
                if summary.unified & bit(position) != 0 {
                    let term = self.value(operand.var());
                    self.unify(term);
                }
                if argument.filled_from | argument.updated_from == 0 {
                    continue;
                }
                for source in inputs(argument.filled_from) {
                    self.fill_operand(Source { atom, position: source }, position);
                }
                for source in inputs(argument.updated_from) {
                    let is_inside = summary.updated_inside & bit(position) != 0;
                    let depth = if is_inside { Depth::Inside } else { Depth::Top };
                    self.update(Source { atom, position: source }, operand.var(), depth);
                }
                continue;
            }
            let mut value = all.data();
            for input in inputs(argument.holds) {
                let held = self.value(arguments[input].var());
                let is_part = argument.part_of & bit(input) != 0;
                value = value.with(if is_part { held.part() } else { held.wrapped() });
            }
            for output in members(argument.shares_holes, arity) {
                if arguments[output].mode() == Mode::Out {
                    value.holes |= self.hole(arguments[output].var());
                }
            }
            self.bind(Source { atom, position }, value);
        }
        operands[arity..].iter().for_each(|part| self.join(part.var(), all.part(), atom));
        if let Some(traffic) = &summary.traffic {
            self.traffic(atom, arity, traffic);
        }
    }

    pub(super) fn external(&mut self, atom: u32, callee: Callee, arity: usize) {
        let operands = self.operands(atom);
        let arguments = &operands[..arity.min(operands.len())];
        let data = self.union(arguments).data();
        match callee {
            Callee::Builtin(id) if !id.get().modes.is_empty() => {
                self.builtin(atom, id.get(), arguments, data)
            }
            Callee::Defined(id) if self.summaries.component.program.predicate(id).dynamic => {
                let predicate = self.summaries.component.program.predicate(id);
                let is_open = predicate.asserts != Asserts::PlainFacts;
                if is_open {
                    self.unify_inputs(atom, arguments, Set::MAX, |_| true);
                }
                let value = if is_open { self.union(arguments).part() } else { data };
                self.bind_outputs(atom, arguments.len(), value, is_open);
                let keys = self.summaries.component.keys.set_of(Key::of_dynamic(predicate));
                self.read(atom, &keys, Targets::Outputs);
            }
            Callee::Defined(id)
                if let predicate = self.summaries.component.program.predicate(id)
                    && predicate.generated.is_some() =>
            {
                self.generated(atom, predicate, arguments);
            }
            _ => {
                self.unify_all(atom, arguments);
                let value = self.union(arguments).part();
                self.bind_outputs(atom, arguments.len(), value, false);
            }
        }
    }

    fn generated(&mut self, atom: u32, predicate: &Predicate, arguments: &[Operand]) {
        let value = self.union(arguments).part();
        let has_holes = predicate.generated == Some(Generated::Sketches);
        self.bind_outputs(atom, arguments.len(), value, has_holes);
        let at = |position| Source { atom, position };
        let keys = Key::of_accessor(predicate).map(|key| self.summaries.component.keys.set_of(key));
        match (predicate.generated, keys) {
            (Some(Generated::Updates), _) => self.update(at(0), arguments[1].var(), Depth::Top),
            (Some(Generated::Asserts(_)), Some(keys)) => {
                positions(arguments, Mode::In).for_each(|input| self.write(at(input), &keys));
            }
            (_, Some(keys)) => self.read(atom, &keys, Targets::Outputs),
            _ => {}
        }
    }

    fn builtin(&mut self, atom: u32, row: &Builtin, arguments: &[Operand], data: Value) {
        let is_handed_on = |position| row.construct.is_some() || row.hands_on(position);
        let mut kept =
            positions(arguments, Mode::In).filter(|&input| is_handed_on(input)).peekable();
        let mut value = data;
        if kept.peek().is_some() {
            let unified = unified_inputs(row, arguments);
            if unified != 0 {
                self.unify_inputs(atom, arguments, unified, is_handed_on);
            }
            // What a pattern leaves unbound is bound to parts of the other inputs.
            let has_others = kept.clone().any(|input| unified & bit(input) == 0);
            let is_looked_up = |input| has_others && unified & bit(input) != 0;
            let only_parts = positions(arguments, Mode::Out).next().is_none();
            for input in kept.filter(|&input| !(only_parts && is_looked_up(input))) {
                value = value.with(self.value(arguments[input].var()).part());
            }
        }
        if row.is(Trait::Attaches) {
            self.unify_all(atom, arguments);
        }
        let is_input = |at: usize| arguments.get(at).is_none_or(|it| it.mode() == Mode::In);
        // A sink with two arguments, such as `codes(Codes, Tail)`, gets a difference list.
        let is_pair = |next: &Atom| matches!(next.op, Op::Deconstruct(Functor { arity: 2, .. }));
        let has_tail = || {
            !is_input(0)
                && row.takes_sink()
                && self.atoms.get(atom as usize + 1).is_some_and(is_pair)
        };
        let has_holes =
            !(0..arguments.len()).all(is_input) && (row.leaves_holes(is_input) || has_tail());
        self.bind_outputs(atom, arguments.len(), value, has_holes);
        if row.is(Trait::Sketches) && arguments[0].mode() == Mode::Out {
            self.hole(arguments[0].var());
        }
        let Some(access) = row.access else { return };
        match (access.key, access.writes) {
            (Some(key), Some(written)) if access.store.is_in_place() => {
                let is_kept = |&input: &usize| {
                    input == written || input != key && access.store == Store::Handle
                };
                for position in positions(arguments, Mode::In).filter(is_kept) {
                    self.update(Source { atom, position }, arguments[key].var(), Depth::Top);
                }
            }
            _ if access.store.is_in_place() => {}
            _ => self.access(atom, access),
        }
    }

    /// An unknown callee or an attribute's hook may unify anything, even two parts of one term.
    fn unify_all(&mut self, atom: u32, arguments: &[Operand]) {
        for position in positions(arguments, Mode::In) {
            self.fill_operand(Source { atom, position }, position);
        }
        self.unify_inputs(atom, arguments, Set::MAX, |_| true);
    }

    /// Unifies each input in `unified` with each other input, among those that are `taken`.
    fn unify_inputs(
        &mut self,
        atom: u32,
        arguments: &[Operand],
        unified: Set,
        taken: impl Fn(usize) -> bool,
    ) {
        let inputs = || positions(arguments, Mode::In).filter(|&input| taken(input));
        for one in inputs() {
            for other in inputs().filter(|&it| it != one && unified & (bit(one) | bit(it)) != 0) {
                self.fill_operand(Source { atom, position: one }, other);
            }
        }
    }

    /// Gives every output one value. With `has_holes`, they may all share new holes.
    fn bind_outputs(&mut self, atom: u32, arity: usize, mut value: Value, has_holes: bool) {
        let operands = self.operands(atom);
        for output in positions(operands, Mode::Out).filter(|_| has_holes) {
            value.holes |= self.hole(operands[output].var());
        }
        for position in positions(operands, Mode::Out) {
            if position < arity {
                self.bind(Source { atom, position }, value);
            } else {
                self.join(operands[position].var(), value, atom);
            }
        }
    }
}
