//! The part of the walk for calls: what the callee needs, and what it leaves.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Builtin, Sort, Store, Trait, Usage};
use hornflow_ir::internal::model::{ArgMode, Callee, Expr, Goal, GoalKind, Place, PredId};
use smallvec::SmallVec;

use super::directions::defined;
use super::walk::{Walker, bit};
use super::{Binding, Mismatch, Need, Target, Unbound};
use crate::lints::clauses::{elements, fills_sketch, occurs_in};
use crate::lints::shape::Shape;

impl<'p> Walker<'_, 'p> {
    pub fn call(&mut self, goal: &'p Goal, callee: Callee) {
        let args = self.definition.exprs(goal.args);
        let target = self.facts.target(callee);
        if !matches!(target, Some(Target::Row(_))) {
            self.forget_shared(args);
        }
        let site = self.site(goal);
        args.iter().for_each(|arg| self.note_tail(arg));
        match target {
            Some(Target::Row(row)) => return self.builtin(site, row.get(), args),
            Some(Target::Own(id)) => self.own(site, id, args),
            None if callee == Callee::Variable => {
                // With two more arguments it may be a grammar body.
                let is_body = args.len() == 3 && self.elements.is_empty();
                let shape = if is_body { Shape::GRAMMAR_BODY } else { Shape::GOAL };
                self.expect(site, 0, &args[0], shape, Shape::GOAL);
                self.need(site, 0, &args[0], Need::Always);
                self.direct(&args[0], Mode::In);
            }
            None => {}
        }
        self.bind(args, Binding::Bound);
    }

    /// A variable that stands in two arguments may be bound through one before the other is read.
    fn forget_shared(&mut self, args: &'p [Expr]) {
        for (position, arg) in args.iter().enumerate() {
            let Some(variable) = arg.variable() else { continue };
            let has = |others| occurs_in(self.definition, variable, others);
            if self.state.values[variable.index()].binding != Binding::Bound
                && (has(&args[..position]) || has(&args[position + 1..]))
            {
                self.state.values[variable.index()].binding = Binding::Unknown;
            }
        }
    }

    fn own(&mut self, site: u32, id: PredId, args: &'p [Expr]) {
        for (position, (arg, parameter)) in args.iter().zip(self.summary(id)).enumerate() {
            self.expect(site, position, arg, parameter.sure, parameter.likely);
            self.need(site, position, arg, parameter.need);
            if let Some(mode) = defined(self.facts.program.predicate(id), position, parameter) {
                self.direct(arg, mode);
            }
            if let Binding::Parameter(position) = self.value(arg).binding {
                let is_whole =
                    self.definition.exprs(self.clause.head)[position as usize].variable().is_some();
                let own = &mut self.parameters[position as usize];
                own.is_tied |= is_whole && parameter.is_tied;
                own.is_tested |= arg.variable().is_some() && parameter.is_tested;
                own.is_written |= arg.variable().is_some() && parameter.is_written;
            }
        }
    }

    fn builtin(&mut self, site: u32, row: &'static Builtin, args: &'p [Expr]) {
        let goal = self.record.sites[site as usize].goal;
        let bindings: SmallVec<[Binding; 6]> =
            args.iter().map(|it| self.value(it).binding).collect();
        let mode = fitting_mode(row, &bindings);
        let needed = self.needed_positions(row, args);
        if let (Usage::Clause | Usage::Pattern, Some(term)) = (row.usage(0), args.first()) {
            self.stored(goal, term);
        }
        let mut leaves_free = SmallVec::<[bool; 6]>::new();
        for (position, arg) in args.iter().enumerate() {
            let (usage, mark) =
                (row.usage(position), mode.and_then(|it| it.get(position)).copied());
            let is_needed = needed & bit(position as u32) != 0;
            match row.sort(position) {
                Some(Sort::Expression) => self.evaluate(site, position, arg),
                Some(sort) if usage == Usage::Tested => {
                    self.narrow(arg, Shape::accepted(sort), Shape::usual(sort), goal.span)
                }
                Some(sort) => {
                    self.expect(site, position, arg, Shape::accepted(sort), Shape::usual(sort))
                }
                None => {}
            }
            if is_needed {
                self.need(site, position, arg, Need::Always);
            }
            if row.is(Trait::JoinsList) && position == 0 && is_needed {
                for element in elements(self.definition, arg).0 {
                    self.expect(site, 0, element, Shape::accepted(Sort::Atomic), Shape::ANY);
                    self.need(site, 0, element, Need::Always);
                }
            }
            // In `format(atom(Text), …)` and its kin, the term holds a result.
            if position == 0 && arg.arity > 0 && row.takes_sink() {
                self.direct(arg, Mode::Out);
            }
            let is_inspected = mark == Some(ArgMode::Inspected);
            // A built-in that wants no shape there may hand the term on, as `append/3` does its second.
            if let (Binding::Parameter(own), None, Usage::Data) =
                (bindings[position], row.sort(position), usage)
            {
                self.parameters[own as usize].is_tied |=
                    !is_needed && row.is(Trait::Pure) || is_inspected;
            }
            leaves_free.push(is_inspected && self.inspect(site, row, position, arg));
            match (mark.and_then(ArgMode::definite).filter(|_| !is_inspected), bindings[position]) {
                (Some(Mode::Out), Binding::Parameter(own))
                    if bindings.contains(&Binding::Unknown)
                        && row.is(Trait::Pure)
                        && fills_sketch(self.definition, self.clause, goal) =>
                {
                    self.parameters[own as usize].is_tied = true;
                }
                (Some(direction), _) => self.direct(arg, direction),
                (None, _) => {}
            }
        }
        if row.is(Trait::Pure) && mode.is_some_and(|it| !it.contains(&ArgMode::Out)) {
            self.guard(goal);
        }
        let is_vague = [Trait::Constrains, Trait::Attaches, Trait::Sketches, Trait::ExpectsUnbound];
        let is_vague = is_vague.into_iter().any(|one| row.is(one));
        for (position, arg) in args.iter().enumerate() {
            let is_kept = leaves_free[position] && !row.is(Trait::TestsBinding);
            let is_value = !is_vague || row.sort(position) == Some(Sort::Number);
            match is_kept {
                true => self.forget_partly(arg),
                false => self.bind(
                    &args[position..=position],
                    if is_value { Binding::Bound } else { Binding::Unknown },
                ),
            }
        }
    }

    /// The positions that must be bound, as bits, given those that are free.
    fn needed_positions(&self, row: &Builtin, args: &'p [Expr]) -> u64 {
        if row.needs.len() < 2 {
            return row.needs.first().map_or(0, |&set| u64::from(set));
        }
        let sets = || row.needs.iter().map(|&set| u64::from(set));
        // A variable that some branches bind is no result, where the clause's last argument can be.
        let bits = |test: &dyn Fn(Binding) -> bool| {
            let own = (0..).zip(args).filter(|(_, arg)| test(self.value(arg).binding));
            own.fold(0, |all, (at, _)| all | bit(at))
        };
        let mut free = bits(&|it| matches!(it, Binding::Free | Binding::Partly(_)));
        if free != 0 && free == bits(&|it| matches!(it, Binding::Partly(_))) {
            free |=
                bits(&|it| matches!(it, Binding::Parameter(at) if at + 1 == self.clause.head.len));
        }
        let possible = sets().filter(|set| set & free == 0).reduce(|all, set| all & set);
        possible.or(sets().next()).unwrap_or(0)
    }

    /// Notes an argument that a built-in takes as it stands, and says whether it stays as free as it was.
    fn inspect(&mut self, site: u32, row: &Builtin, position: usize, arg: &'p Expr) -> bool {
        let usage = row.usage(position);
        let asks = row.is(Trait::TestsBinding) || usage == Usage::Tested && !row.is(Trait::Checks);
        if let (Binding::Parameter(own), true) = (self.value(arg).binding, asks) {
            self.parameters[own as usize].is_tested |= row.is(Trait::TestsBinding);
            self.parameters[own as usize].is_read |= !row.is(Trait::TestsBinding);
        }
        if row.is(Trait::TestsBinding) {
            return false;
        }
        let takes_template = position > 0 && row.usage(position - 1) == Usage::Format;
        let is_stored =
            row.access.is_some_and(|it| it.writes == Some(position) && it.store != Store::Handle);
        match usage {
            Usage::Shown if takes_template => {
                let (listed, _) = elements(self.definition, arg);
                for term in if listed.is_empty() { vec![arg] } else { listed } {
                    self.need(site, position, term, Need::Shown);
                    self.direct(term, Mode::In);
                }
                // `~@` runs its argument.
                return !self.definition.exprs(self.record.sites[site as usize].goal.args)
                    [position - 1]
                    .name
                    .as_str()
                    .contains("~@");
            }
            Usage::Shown | Usage::Tested => {
                self.need(site, position, arg, Need::Shown);
                self.direct(arg, Mode::In);
            }
            _ if is_stored || row.is(Trait::Complains) => {
                // `flag(Key, Old, Old + 1)` binds what it stores.
                let earlier =
                    &self.definition.exprs(self.record.sites[site as usize].goal.args)[..position];
                self.definition.each_variable(arg, &mut |variable, it| {
                    if !occurs_in(self.definition, variable, earlier) {
                        self.need(site, position, it, Need::Copied);
                    }
                });
                self.direct(arg, Mode::In);
                return usage == Usage::Clause;
            }
            _ => return false,
        }
        row.is(Trait::Prints)
    }

    /// One finding is enough for a variable, and a later test of it says nothing new.
    fn forget_partly(&mut self, term: &'p Expr) {
        self.definition.each_variable(term, &mut |variable, _| {
            let binding = &mut self.state.values[variable.index()].binding;
            if matches!(binding, Binding::Partly(_)) {
                *binding = Binding::Unknown;
            }
        });
    }

    /// Every variable of an arithmetic expression is needed, and is an expression itself.
    fn evaluate(&mut self, site: u32, position: usize, expression: &'p Expr) {
        let (accepted, mut work) = (Shape::accepted(Sort::Expression), vec![expression]);
        while let Some(term) = work.pop() {
            if term.variable().is_some() {
                self.expect(site, position, term, accepted, Shape::NUMBER);
                self.need(site, position, term, Need::Always);
                self.direct(term, Mode::In);
            } else if term.functor().is_list_cell()
                || term.kind == hornflow_syntax::TermKind::EmptyList
            {
                // `[X]` is evaluated as `X`, which may be a character.
                if elements(self.definition, term).0.len() != 1 {
                    self.expect(site, position, term, accepted, Shape::NUMBER);
                }
            } else {
                work.extend(self.definition.exprs(term.args()).iter().rev());
            }
        }
    }

    /// The call succeeds only if `term` has the shape `sure`.
    pub fn expect(
        &mut self,
        site: u32,
        position: usize,
        term: &'p Expr,
        sure: Shape,
        likely: Shape,
    ) {
        if sure == Shape::ANY && likely == Shape::ANY {
            return;
        }
        let has = self.value(term);
        if !has.sure.overlaps(sure) {
            self.record.mismatches.push(Mismatch { site, position, term, has, wanted: sure });
        }
        self.narrow(term, sure, likely, self.record.sites[site as usize].goal.span);
    }

    /// The call wants `term` bound.
    fn need(&mut self, site: u32, position: usize, term: &'p Expr, need: Need) {
        let Some(variable) = term.variable().filter(|_| need != Need::None) else { return };
        let (branch, parameter) = match self.state.values[variable.index()].binding {
            Binding::Free => (None, None),
            Binding::Partly(split) => (Some(self.splits[split as usize].1), None),
            Binding::Parameter(own) if need >= Need::Sometimes => {
                self.state.needed |= if need == Need::Always { bit(own) } else { 0 };
                let cause = self.cause(site, position);
                let parameter = &mut self.parameters[own as usize];
                parameter.cause = parameter.cause.or(cause);
                return;
            }
            Binding::Parameter(own) => (None, Some(own)),
            _ => return,
        };
        let list = self.elements.iter().find(|(it, _)| *it == variable);
        let variable = list.map_or(term, |&(_, list)| list);
        self.record.unbound.push(Unbound { site, position, variable, need, branch, parameter });
    }

    /// The call of a built-in that makes a site need an argument.
    fn cause(&self, site: u32, position: usize) -> Option<(Place, Callee)> {
        let site = &self.record.sites[site as usize];
        match (site.target, site.goal.kind) {
            (Some(Target::Own(id)), _) => self.summary(id)[position].cause,
            (_, GoalKind::Call(callee)) => {
                Some((Place { file: self.clause.file, span: site.goal.span }, callee))
            }
            _ => None,
        }
    }

    /// Notes the first use of the head's arguments that a term holds.
    fn direct(&mut self, term: &'p Expr, mode: Mode) {
        self.definition.each_variable(term, &mut |variable, _| {
            if let Binding::Parameter(position) = self.state.values[variable.index()].binding {
                let parameter = &mut self.parameters[position as usize];
                // A variable inside an input may be a result, as in `option(depth(D), Options)`.
                parameter.is_read |= mode == Mode::In && term.variable().is_some();
                parameter.is_written |= mode == Mode::Out;
            }
        });
    }
}

/// The mode that fits the arguments best, and of equals the usual one.
fn fitting_mode(row: &'static Builtin, bindings: &[Binding]) -> Option<&'static [ArgMode]> {
    let misfit = |(mark, binding): (&ArgMode, &Binding)| match (mark, binding) {
        (ArgMode::In, Binding::Free) => 4,
        (ArgMode::Out, Binding::Bound) => 1,
        _ => 0,
    };
    let misfits = |mode: &&[ArgMode]| mode.iter().zip(bindings).map(misfit).sum::<u32>();
    row.modes.iter().map(|mode| &**mode).min_by_key(misfits)
}
