//! Closures and their calls.
//!
//! A closure's code is analysed where the closure is made. Its value is a term of the variables
//! that it holds and of what that code binds, so flows go through the code and on to its caller.

use hornflow_syntax::{Span, Symbol};
use smallvec::SmallVec;

use super::{ClosureCall, Emitter};
use crate::front::mercury::insts::function_modes;
use crate::front::mercury::meaning::Meaning;
use crate::front::mercury::routine::RoutineId;
use crate::front::mercury::tree::{Kind, NodeId};
use crate::model::definition::{CLOSURE, Callee, Expr, GoalKind};
use crate::model::flat::Reason;
use crate::model::mode::ArgMode;
use crate::model::origin::Place;

impl Emitter<'_, '_, '_> {
    pub(super) fn measure_extents(&mut self) {
        if self.tree.lambdas.is_empty() {
            return;
        }
        for node in self.tree.ids() {
            // Variables are numbered as they first occur.
            if let Kind::Variable(variable, _) = self.tree.node(node).kind {
                match self.extents.get_mut(variable.index()) {
                    Some((_, last)) => *last = node,
                    None => self.extents.push((node, node)),
                }
            }
        }
    }

    /// Pushes the terms for a call's arguments. Its other inputs feed the closures among them.
    pub(super) fn push_arguments(&mut self, call: NodeId) {
        let args = self.tree.children(call);
        let curried = |this: &Self, arg| match this.meaning(this.bare(arg)) {
            Meaning::Closure(id) => Some(id),
            _ => None,
        };
        let (Meaning::Call(callee), true) =
            (self.meaning(call), args.iter().any(|&arg| curried(self, arg).is_some()))
        else {
            return args.iter().for_each(|&arg| self.push_value(arg));
        };
        let values: Vec<_> =
            args.iter().map(|&arg| curried(self, arg).is_none().then(|| self.value(arg))).collect();
        let modes = &self.catalog.routine(callee).modes;
        let is_input = |at: usize| modes.iter().all(|line| line.args[at].mode == ArgMode::In);
        let inputs =
            values.iter().enumerate().filter_map(|(at, value)| value.filter(|_| is_input(at)));
        let data = self.variables_of(inputs);
        for (&arg, value) in args.iter().zip(values) {
            let value = value
                .or_else(|| curried(self, arg).map(|id| self.curried(self.bare(arg), id, &data)));
            self.out.exprs.extend(value);
        }
    }

    /// The distinct variables of some terms.
    fn variables_of(&self, terms: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
        let mut found = Vec::new();
        for term in terms {
            self.out
                .builder
                .definition
                .each_variable(&term, &mut |_, variable| found.push(*variable));
        }
        found.sort_by_key(|variable| variable.link);
        found.dedup_by_key(|variable| variable.link);
        found
    }

    fn closure_term(&mut self, parts: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        let variables = self.variables_of(parts);
        self.out.builder.compound(Symbol::new(CLOSURE), &variables, span)
    }

    /// A predicate or function with its first arguments. `data` feeds the inputs among the others.
    pub(super) fn curried(&mut self, node: NodeId, id: RoutineId, data: &[Expr]) -> Expr {
        let span = self.tree.node(node).span;
        let mut args: SmallVec<[Expr; 8]> =
            self.tree.children(node).iter().map(|&arg| self.value(arg)).collect();
        let supplied = self.catalog.routine(id).types.len() - args.len();
        args.extend((0..supplied).map(|_| self.out.builder.fresh(span)));
        match u8::try_from(supplied) {
            Ok(supplied) => self.enclose(GoalKind::Wrap(Symbol::new(CLOSURE)), &[], span, |this| {
                this.enclose(GoalKind::Closure { supplied }, data, span, |this| {
                    this.push(this.callee(id), &args, span)
                });
            }),
            Err(_) => {
                args.truncate(args.len() - supplied);
                self.approximate(Reason::RuntimeGoal, node);
            }
        }
        self.closure_term(args, span)
    }

    pub(super) fn lambda(&mut self, node: NodeId, index: u32) -> Expr {
        let (lambda, span) = (&self.tree.lambdas[index as usize], self.tree.node(node).span);
        let (&body, args) = self.tree.children(node).split_last().expect("a lambda has a body");
        let in_mode = |is_output| {
            args.iter()
                .zip(&lambda.modes)
                .filter(move |(_, it)| (it.mode == ArgMode::Out) == is_output)
        };
        if lambda.modes.iter().any(|flow| flow.partial || flow.mode == ArgMode::Either) {
            self.approximate(Reason::IllModed, node);
        }
        let (start, mut outputs) = (self.out.goals.len(), Vec::new());
        self.nested(node, |this| {
            let inputs: Vec<_> = in_mode(false).map(|(&arg, _)| this.value(arg)).collect();
            if !inputs.is_empty() {
                this.push(GoalKind::Receive, &inputs, span);
                this.out.goals[start..].rotate_right(1);
            }
            this.goal(body);
            for (&arg, _) in in_mode(true) {
                let (output, span) =
                    (this.out.builder.fresh(this.tree.node(arg).span), this.tree.node(arg).span);
                this.value_into(output, arg, span);
                outputs.push(output);
            }
        });
        self.adopt(start, GoalKind::Scope(Symbol::new("lambda")), &outputs, span);

        let inside = lambda.nodes.range();
        for node in inside.clone().map(NodeId::new) {
            if let Kind::Variable(variable, _) = self.tree.node(node).kind
                && let (first, last) = self.extents[variable.index()]
                && !(inside.contains(&first.index()) && inside.contains(&last.index()))
            {
                outputs.push(self.value(node));
            }
        }
        self.closure_term(outputs, span)
    }

    /// Pushes a higher-order call. With a `result`, it is a function's, which has default modes.
    pub(super) fn call_closure(&mut self, node: NodeId, result: Option<Expr>) {
        let arity = self.tree.children(node).len() - 1 + usize::from(result.is_some());
        let mut signatures = super::Signatures::new();
        for modes in self.resolver.signatures.get(&node).into_iter().flatten() {
            if modes.len() == arity
                && !modes.contains(&ArgMode::Either)
                && !signatures.contains(modes)
            {
                signatures.push(modes.clone());
            }
        }
        if signatures.is_empty() && (result.is_some() || arity == 0) {
            signatures.push(function_modes(arity).collect());
        }
        if signatures.is_empty() {
            self.approximate(Reason::RuntimeGoal, node);
            return self.call(GoalKind::Call(Callee::Variable), node, result);
        }
        let call = ClosureCall { function: result.is_some(), signatures };
        let place = Place { file: self.file, span: self.tree.node(node).span };
        let calls = &mut self.out.closure_calls;
        let index = calls.iter().position(|(known, _)| *known == call).unwrap_or_else(|| {
            calls.push((call, place));
            calls.len() - 1
        });
        self.call(self.callee(RoutineId::new(self.catalog.routines.len() + index)), node, result);
    }
}
