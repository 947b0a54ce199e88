//! What a call does to the terms in its arguments: by its callee's summary, or by the table.

use super::clause::{Site, Walk};
use super::keys::Key;
use super::stores::Targets;
use super::summary::{Set, bit, members};
use super::updates::Depth;
use super::value::Value;
use crate::builtins::{Builtin, Store, Trait};
use crate::model::definition::Callee;
use crate::model::flat::{Atom, Functor, Op, ProcId};
use crate::model::mode::{ArgMode, Mode};
use crate::model::predicate::{Asserts, Generated, Predicate};

/// The inputs of a call that the built-in unifies with its other arguments, as `memberchk/2` does.
fn unified_inputs(row: &Builtin, arguments: Site<'_>) -> Set {
    if row.construct.is_some() {
        return 0;
    }
    let fits = |modes: &&[ArgMode]| {
        arguments.positions(Mode::Out).all(|output| modes[output].definite() != Some(Mode::In))
    };
    let unified = |modes: &[ArgMode]| {
        let inputs = arguments.positions(Mode::In);
        let unified = inputs.filter(|&input| modes[input].definite() != Some(Mode::In));
        unified.fold(0, |set, input| set | bit(input))
    };
    let candidates = row.modes.iter().map(|modes| &**modes).filter(fits).map(unified);
    candidates.min_by_key(|set: &Set| set.count_ones()).unwrap_or(Set::MAX)
}

impl Walk<'_> {
    pub(super) fn call(&mut self, site: Site<'_>, callee: ProcId) {
        let summary = self.summaries.of(callee);
        let arity = summary.arity as usize;
        let (arguments, all) = (&site.operands[..arity], self.union(site.operands));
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
                let sources = inputs(argument.filled_from).map(|source| site.at(source));
                self.fill_from_each(sources, operand.var());
                for source in inputs(argument.updated_from) {
                    let is_inside = summary.updated_inside & bit(position) != 0;
                    let depth = if is_inside { Depth::Inside } else { Depth::Top };
                    self.update(site.at(source), operand.var(), depth);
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
            self.bind(site.at(position), value);
        }
        site.operands[arity..].iter().for_each(|part| self.join(part.var(), all.part(), site.atom));
        if let Some(traffic) = &summary.traffic {
            self.traffic(site, arity, traffic);
        }
    }

    pub(super) fn external(&mut self, site: Site<'_>, callee: Callee, arity: usize) {
        let arguments = site.first(arity);
        let data = self.union(arguments.operands).data();
        match callee {
            Callee::Builtin(id)
                if let row = id.get()
                    && !row.modes.is_empty() =>
            {
                self.builtin(arguments, row, data)
            }
            Callee::Defined(id) if self.summaries.component.program.predicate(id).dynamic => {
                let predicate = self.summaries.component.program.predicate(id);
                let is_open = predicate.asserts != Asserts::PlainFacts;
                if is_open {
                    self.unify_inputs(arguments, Set::MAX, |_| true);
                }
                let value = if is_open { self.union(arguments.operands).part() } else { data };
                self.bind_outputs(arguments, value, is_open);
                let keys = self.summaries.component.keys.set_of(Key::of_dynamic(predicate));
                self.read(site.atom, &keys, Targets::Outputs);
            }
            Callee::Defined(id)
                if let predicate = self.summaries.component.program.predicate(id)
                    && predicate.generated.is_some() =>
            {
                self.generated(arguments, predicate);
            }
            _ => {
                self.unify_all(arguments);
                let value = self.union(arguments.operands).part();
                self.bind_outputs(arguments, value, false);
            }
        }
    }

    fn generated(&mut self, call: Site<'_>, predicate: &Predicate) {
        let value = self.union(call.operands).part();
        let has_holes = predicate.generated == Some(Generated::Sketches);
        self.bind_outputs(call, value, has_holes);
        let keys = Key::of_accessor(predicate).map(|key| self.summaries.component.keys.set_of(key));
        match (predicate.generated, keys) {
            (Some(Generated::Updates), _) => self.update(call.at(0), call.at(1).var, Depth::Top),
            (Some(Generated::Asserts(_)), Some(keys)) => {
                call.positions(Mode::In).for_each(|input| self.write(call.at(input), &keys));
            }
            (_, Some(keys)) => self.read(call.atom, &keys, Targets::Outputs),
            _ => {}
        }
    }

    fn builtin(&mut self, call: Site<'_>, row: &Builtin, data: Value) {
        let (arguments, has_output) = (call.operands, call.positions(Mode::Out).next().is_some());
        let is_handed_on = |position| row.construct.is_some() || row.hands_on(position);
        let mut kept = call.positions(Mode::In).filter(|&input| is_handed_on(input)).peekable();
        let mut value = data;
        if kept.peek().is_some() {
            let unified = unified_inputs(row, call);
            if unified != 0 {
                self.unify_inputs(call, unified, is_handed_on);
            }
            // What a pattern leaves unbound is bound to parts of the other inputs.
            let skips_patterns = !has_output && kept.clone().any(|input| unified & bit(input) == 0);
            for input in kept.filter(|&input| !skips_patterns || unified & bit(input) == 0) {
                value = value.with(self.value(arguments[input].var()).part());
            }
        }
        if row.is(Trait::Attaches) {
            self.unify_all(call);
        }
        let is_input = |at: usize| arguments.get(at).is_none_or(|it| it.mode() == Mode::In);
        // A sink with two arguments, such as `codes(Codes, Tail)`, gets a difference list.
        let is_pair = |next: &Atom| matches!(next.op, Op::Deconstruct(Functor { arity: 2, .. }));
        let has_tail = || {
            !is_input(0)
                && row.takes_sink()
                && self.atoms.get(call.atom as usize + 1).is_some_and(is_pair)
        };
        let has_holes = has_output && (row.leaves_holes(is_input) || has_tail());
        self.bind_outputs(call, value, has_holes);
        if row.is(Trait::Sketches) && arguments[0].mode() == Mode::Out {
            self.hole(arguments[0].var());
        }
        let Some(access) = row.access else { return };
        match (access.key, access.writes) {
            (Some(key), Some(written)) if access.store.is_in_place() => {
                let is_kept = |&input: &usize| {
                    input == written || input != key && access.store == Store::Handle
                };
                for position in call.positions(Mode::In).filter(is_kept) {
                    self.update(call.at(position), arguments[key].var(), Depth::Top);
                }
            }
            _ if access.store.is_in_place() => {}
            _ => self.access(call, access),
        }
    }

    /// An unknown callee or an attribute's hook may unify anything, even two parts of one term.
    fn unify_all(&mut self, call: Site<'_>) {
        for input in call.positions(Mode::In).map(|position| call.at(position)) {
            self.fill_variable(input, input.var);
        }
        self.unify_inputs(call, Set::MAX, |_| true);
    }

    /// Unifies each input in `unified` with each other input, among those that are `taken`.
    fn unify_inputs(&mut self, call: Site<'_>, unified: Set, taken: impl Fn(usize) -> bool) {
        let inputs = || call.positions(Mode::In).filter(|&input| taken(input));
        for one in inputs() {
            for other in inputs().filter(|&it| it != one && unified & (bit(one) | bit(it)) != 0) {
                self.fill_variable(call.at(one), call.at(other).var);
            }
        }
    }

    /// Gives every output one value: the arguments of `call`, and the parts past them. With
    /// `has_holes`, they may all share new holes.
    fn bind_outputs(&mut self, call: Site<'_>, mut value: Value, has_holes: bool) {
        let site = self.site(call.atom);
        if has_holes {
            site.positions(Mode::Out).for_each(|at| value.holes |= self.hole(site.at(at).var));
        }
        for position in site.positions(Mode::Out) {
            if position < call.operands.len() {
                self.bind(site.at(position), value);
            } else {
                self.join(site.at(position).var, value, site.atom);
            }
        }
    }
}
