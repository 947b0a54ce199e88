//! The edges of calls that have no procedure: built-ins, and dynamic and unknown predicates.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{
    Access, Availability, Builtin, BuiltinId, Store, Trait, Usage,
};
use hornflow_ir::internal::model::{ArgMode, Callee, Generated};
use hornflow_syntax::{Symbol, TermKind};

use super::named::Argument;
use super::terms::field;
use super::{Builder, Call, streams};
use crate::roles::{calls_closure, walks_list};
use crate::taint::aliases::Write;
use crate::taint::graph::{Doubt, EdgeKind};
use crate::taint::parts::{Part, Transfer};

/// With more pairs of an input and an output than this, they meet in one node.
const MOST_PAIRS: usize = 64;

impl Builder<'_> {
    pub(super) fn add_external(&mut self, call: &Call<'_>) {
        let Call { view, index, callee, arity, .. } = *call;
        if walks_list(callee) && view.width(index) == 2 {
            return self.join(call, None, |_, _| Some(Transfer::Rearrange));
        }
        self.stores.connect(self.program, &mut self.graph, view, index, callee, arity);
        match callee {
            Callee::Builtin(id) => self.add_builtin(call, id),
            _ if calls_closure(self.program, callee) => {
                self.join(call, Some(Doubt::RuntimeGoal), |_, _| Some(Transfer::Spread))
            }
            Callee::Defined(id) => {
                let predicate = self.program.predicate(id);
                if predicate.never_succeeds {
                    self.throw(call, Transfer::Spread, None);
                } else if let Some(effect) = predicate.generated {
                    self.add_generated(call, effect);
                } else if predicate.multifile || predicate.dynamic {
                    self.add_unknown(call);
                } else {
                    self.join(call, None, |_, _| Some(Transfer::Spread));
                    // Foreign code, a class method, or a mutable.
                    for (_, node) in call.operands(Mode::In).filter(|_| !predicate.standard) {
                        self.graph.add_leak(node, call.point(), Doubt::Unmodelled);
                    }
                }
                // A dynamic predicate also runs the clauses that it starts with.
                self.program.procedures().of(id).for_each(|callee| self.add_call(call, callee));
            }
            Callee::Unknown(_) | Callee::Variable => self.add_unknown(call),
        }
    }

    fn add_generated(&mut self, call: &Call<'_>, effect: Generated) {
        self.join(call, None, |_, _| Some(Transfer::Spread));
        match effect {
            Generated::Sketches => {
                self.aliases.unbound.extend(call.operands(Mode::Out).map(|(_, node)| node));
            }
            Generated::Updates => self.aliases.updates.push(Write {
                from: call.operand(0).0,
                to: call.operand(1).0,
                point: call.point(),
                transfer: Transfer::Put(Part::Argument(None)),
            }),
            Generated::Plain | Generated::Asserts(_) | Generated::Retracts(_) => {}
        }
    }

    fn add_unknown(&mut self, call: &Call<'_>) {
        self.join(call, Some(Doubt::Callee), |_, _| Some(Transfer::Spread));
        call.operands(Mode::In)
            .for_each(|(_, node)| self.graph.add_leak(node, call.point(), Doubt::Callee));
    }

    /// Adds the edges from inputs to outputs. `transfer` gets their positions.
    fn join(
        &mut self,
        call: &Call<'_>,
        doubt: Option<Doubt>,
        transfer: impl Fn(usize, usize) -> Option<Transfer>,
    ) {
        if call.operands(Mode::In).count() * call.operands(Mode::Out).count() > MOST_PAIRS {
            let (junction, point) = (self.junction(), call.point());
            for (_, input) in call.operands(Mode::In) {
                self.graph
                    .add_edge(input, junction, EdgeKind::Atom, point)
                    .moving(Transfer::Spread)
                    .doubting(doubt);
            }
            return call.operands(Mode::Out).for_each(|(_, output)| {
                _ = self.graph.add_edge(junction, output, EdgeKind::Silent, point)
            });
        }
        for (from, _) in call.operands(Mode::In) {
            for (to, _) in call.operands(Mode::Out) {
                if let Some(transfer) = transfer(from, to) {
                    self.pass(call.view, call.index, [from, to], transfer, doubt);
                }
            }
        }
    }

    fn throw(&mut self, call: &Call<'_>, transfer: Transfer, doubt: Option<Doubt>) {
        for (_, node) in call.operands(Mode::In) {
            self.graph
                .add_edge(node, call.handler.thrown, EdgeKind::Throw, call.point())
                .moving(transfer)
                .doubting(doubt);
        }
    }

    fn add_builtin(&mut self, call: &Call<'_>, id: BuiltinId) {
        let row = id.get();
        if row.never_succeeds && !row.is(Trait::Halts) {
            self.throw(
                call,
                if row.arity == 1 && row.library.is_none() {
                    Transfer::Keep
                } else {
                    Transfer::Spread
                },
                None,
            );
        } else if row.is(Trait::Checks) || row.is(Trait::Parses) {
            let formal = Part::Field { name: Symbol::new("error"), arity: 2, index: 0 };
            self.throw(call, Transfer::SpreadInto(formal), Some(Doubt::Error));
        }
        let update = row.access.filter(|access| access.store.is_in_place());
        update.into_iter().for_each(|access| self.add_update(call, access));
        let is_followed = row.is(Trait::AppliesToDict) && self.add_dict_call(call)
            || row.is(Trait::Builds) && row.arity == 2 && self.add_composition(call);
        if !is_followed {
            self.join(call, None, |from, to| match to < call.arity as usize {
                true => transfer(call, row, from, to),
                false => update.is_none().then_some(Transfer::Spread),
            });
        }
        self.add_late_bindings(call, row);
        self.add_effects(call, id);
        self.add_hook_calls(call, row);
    }

    /// An input that the built-in usually binds is an output, if it is unbound after all.
    fn add_late_bindings(&mut self, call: &Call<'_>, row: &Builtin) {
        let inputs =
            || call.operands(Mode::In).filter(|&(position, _)| position < row.arity as usize);
        let is_output = |at: usize| {
            row.modes
                .first()
                .is_some_and(|modes| matches!(modes[at], ArgMode::Out | ArgMode::Either))
        };
        for (position, to) in inputs().filter(|&(position, _)| is_output(position)) {
            for (other, from) in inputs().filter(|&(other, _)| other != position) {
                let transfer =
                    if row.is(Trait::Rearranges) { Transfer::Rearrange } else { Transfer::Spread };
                let write = Write { from, to, point: call.point(), transfer };
                self.aliases.tests.push(write);
                // It is matched with a part of the other, whose holes it then fills.
                let back = Write { from: to, to: from, ..write };
                self.aliases.matches.extend(row.shares(position, other).then_some(back));
            }
        }
        let is_input = |at| at >= call.view.width(call.index) || call.operand(at).1 == Mode::In;
        if row.leaves_holes(is_input) {
            self.aliases.unbound.extend(call.operands(Mode::Out).map(|(_, node)| node));
        }
        if let Some(Access { store: Store::Event, reads: Some(position), .. }) = row.access {
            self.aliases.unbound.push(call.operand(position).0);
        }
    }

    fn add_update(&mut self, call: &Call<'_>, access: Access) {
        let Some(key) = access.key else { return };
        for (position, from) in call.operands(Mode::In).filter(|&(position, _)| position != key) {
            let transfer = match access.store {
                Store::Term if Some(position) != access.writes => continue,
                Store::Term => Transfer::Put(named_part(call, 0)),
                _ => Transfer::SpreadInto(Part::Argument(None)),
            };
            self.aliases.updates.push(Write {
                from,
                to: call.operand(key).0,
                point: call.point(),
                transfer,
            });
        }
    }

    /// What it prints, runs or keeps of its inputs.
    fn add_effects(&mut self, call: &Call<'_>, id: BuiltinId) {
        let (row, point) = (id.get(), call.point());
        let has_output = call.operands(Mode::Out).next().is_some();
        let prints =
            row.is(Trait::Prints) || row.is(Trait::Emits) || row.usages.contains(&Usage::Format);
        let is_written = prints && !has_output && self.streams.may_be_read_back(call, row);
        // A library's procedure that gives nothing back is called for some effect.
        let is_library = row.library.is_some() || id.availability() == Availability::Dialect;
        let is_modelled = prints
            || row.access.is_some()
            || row.never_succeeds
            || row.usages.iter().any(|usage| usage.is_run())
            || [Trait::Pure, Trait::Checks, Trait::Complains].into_iter().any(|one| row.is(one));
        let retains = row.is(Trait::Retains) || is_library && !has_output && !is_modelled;
        for (position, node) in call.operands(Mode::In) {
            if prints && !has_output && self.captures {
                self.graph
                    .add_edge(node, call.handler.printed, EdgeKind::Atom, point)
                    .moving(Transfer::SpreadInto(Part::Argument(None)))
                    .doubting(Doubt::Stream);
            }
            if is_written && !streams::is_target(row, position) {
                self.graph.add_leak(node, point, Doubt::Written);
            }
            match row.usage(position) {
                _ if row.is(Trait::Attaches) && (position == 0 || !row.is(Trait::Suspends)) => {
                    self.aliases.awaited.extend((position == 0).then_some(node));
                    self.graph.add_leak(node, point, Doubt::Suspended);
                }
                Usage::Clause => {
                    if let Some(body) = call.view.body(call.index, position) {
                        self.add_run(body, 0, point);
                        self.graph.add_leak(body, point, Doubt::Rule);
                    }
                }
                Usage::Callback | Usage::Goals | Usage::Options | Usage::Html if !prints => {
                    self.add_run(node, 0, point);
                    self.graph.add_leak(node, point, Doubt::Unmodelled);
                }
                // A template that is not written out may run any of its arguments.
                Usage::Format
                    if position + 1 < row.arity as usize
                        && call.view.shape(call.index, position).is_none() =>
                {
                    self.graph.add_leak(node, point, Doubt::Unmodelled)
                }
                Usage::Data if retains => self.graph.add_leak(node, point, Doubt::Unmodelled),
                _ => {}
            }
        }
    }

    /// The program's hooks get what is printed, reported, or put in an attribute.
    fn add_hook_calls(&mut self, call: &Call<'_>, row: &Builtin) {
        let last = (row.arity as usize).saturating_sub(1);
        let (kind, position, transfer) = match row.access {
            Some(Access { writes: Some(at), .. }) if row.is(Trait::Attaches) => {
                (Trait::GetsAttributes, at, Transfer::Keep)
            }
            _ if row.is(Trait::Prints) => (Trait::Portrays, last, Transfer::Spread),
            _ if row.is(Trait::Complains) && !row.never_succeeds => {
                (Trait::GetsMessages, last, Transfer::Keep)
            }
            _ => return,
        };
        let hooks: Vec<_> = self.hooks.iter().filter(|(_, hook)| hook.is(kind)).copied().collect();
        for (id, hook) in hooks.into_iter().filter(|_| position < call.arity as usize) {
            let (given, mut args) = (self.junction(), vec![Argument::Absent; hook.arity as usize]);
            args[0] = Argument::Input(given);
            let edge =
                self.graph.add_edge(call.operand(position).0, given, EdgeKind::Atom, call.point());
            edge.moving(transfer).doubting(Doubt::Hook);
            self.call_predicate(
                call.view.procedure.predicate,
                Callee::Defined(id),
                &args,
                call.point(),
            );
        }
    }

    /// `Term =.. [name, Argument, …]`, with the name and the list written out. False if it is not.
    fn add_composition(&mut self, call: &Call<'_>) -> bool {
        let view = call.view;
        let cell =
            |atom, position| view.shape(atom, position).filter(|&built| view.width(built) == 3);
        let first = cell(call.index, 1)
            .filter(|_| call.operand(0).1 == Mode::Out && call.operand(1).1 == Mode::In);
        let Some((first, name)) =
            first.and_then(|first| Some((first, view.ground(first, 1)?.name)))
        else {
            return false;
        };
        let cells: Vec<_> = std::iter::successors(Some(first), |&atom| cell(atom, 2))
            .take(view.atoms().len())
            .collect();
        if view
            .ground(cells[cells.len() - 1], 2)
            .is_none_or(|tail| tail.kind != TermKind::EmptyList)
        {
            return false;
        }
        let arity = cells.len() as u32 - 1;
        self.functors.entry((name, arity)).or_insert((view.procedure.predicate, call.point()));
        for (index, &cell) in (0..).zip(&cells[1..]) {
            let edge = self.graph.add_edge(
                view.operand(cell, 1).0,
                call.operand(0).0,
                EdgeKind::Atom,
                call.point(),
            );
            edge.moving(Transfer::Put(field(name, arity, index)));
        }
        true
    }

    /// `Dict.key`, `Dict.get(key)`, `Dict.put(key, Value)`, or a function of the program's. False if
    /// the call is none of these, or does not show all that it passes on.
    fn add_dict_call(&mut self, call: &Call<'_>) -> bool {
        let Call { view, index, .. } = *call;
        let Some((name, args)) = view.built(index, 1) else { return false };
        let written =
            view.ground(index, 1).and_then(|term| view.definition.exprs(term.args()).first());
        let key = written.or_else(|| {
            view.ground(view.shape(index, 1).filter(|&built| view.width(built) > 1)?, 1)
        });
        let key = key.filter(|key| key.arity == 0).map(|key| Part::Key(key.name));
        let mut of_dict = |transfer| self.pass(view, index, [0, 2], transfer, None);
        match (name.as_str(), &args[..], key) {
            _ if call.operand(2).1 == Mode::In => return false,
            (_, [], _) if view.ground(index, 1).is_some_and(|it| it.kind != TermKind::Compound) => {
                of_dict(Transfer::Take(Part::Key(name)))
            }
            ("get", [_] | [_, None], Some(key)) => of_dict(Transfer::Take(key)),
            ("put", &[_, value], Some(key)) => {
                of_dict(Transfer::Keep);
                if let Some(value) = value {
                    self.graph
                        .add_edge(value, call.operand(2).0, EdgeKind::Atom, call.point())
                        .moving(Transfer::Put(key));
                }
            }
            ("get" | "put", [_] | [_, _], _) => return false,
            _ => {
                let inputs = args.iter().copied().chain([Some(call.operand(0).0)]);
                let mut arguments: Vec<_> =
                    inputs.map(|node| node.map_or(Argument::Absent, Argument::Input)).collect();
                arguments.push(Argument::Output(call.operand(2).0));
                if !self.call_named(view.procedure.predicate, name, &arguments, call.point()) {
                    self.add_unknown(call);
                }
            }
        }
        true
    }
}

/// The part of a term that an operand numbers, or of a dict that it names.
fn named_part(call: &Call<'_>, position: usize) -> Part {
    let term =
        call.view.ground(call.index, position).filter(|_| call.operand(position).1 == Mode::In);
    match term {
        Some(term) if term.kind == TermKind::Atom => Part::Key(term.name),
        _ => Part::Argument(
            term.and_then(|term| term.name.as_str().parse::<u32>().ok()?.checked_sub(1)),
        ),
    }
}

/// How a built-in moves data from one argument to another, if it does.
fn transfer(call: &Call<'_>, row: &Builtin, from: usize, to: usize) -> Option<Transfer> {
    Some(match (from, to) {
        _ if row.is(Trait::Rearranges) => Transfer::Rearrange,
        _ if row.is(Trait::KeepsShape) => Transfer::Keep,
        (1, 0) if row.is(Trait::GetsOption) => Transfer::TakeOption,
        (1, 2) if row.is(Trait::GetsPart) => Transfer::Take(named_part(call, 0)),
        (1, 0) if row.is(Trait::GetsPart) => Transfer::TakeName,
        (0, 2) if row.is(Trait::GetsPart) => return None,
        (1, 3) if row.is(Trait::PutsKey) => Transfer::Keep,
        (2, 3) if row.is(Trait::PutsKey) => Transfer::Put(named_part(call, 0)),
        (1, 0) if row.is(Trait::Builds) && row.arity == 2 => Transfer::Compose,
        // The key of a store only selects.
        _ if row.access.is_some_and(|it| !it.store.is_in_place() && it.key == Some(from)) => {
            return None;
        }
        _ => Transfer::Spread,
    })
}
