//! State variables. A grammar rule's lists are one too.
//!
//! Each update makes a new variable. Where branches meet, their last versions become one variable,
//! so the result is what a programmer would have written with numbered names.

use hornflow_syntax::{Span, Symbol, Term};
use smallvec::SmallVec;

use super::Desugarer;
use crate::front::mercury::tree::{Kind, NodeId};
use crate::model::definition::Variable;

#[derive(Clone, Copy)]
pub(super) struct State {
    /// The number of its name; none for a grammar rule's lists.
    source: Option<u32>,
    /// The names of its first version, and of the later ones: `X0` and `X`.
    names: [Symbol; 2],
    first: Option<Variable>,
    current: Option<Variable>,
    /// The variable that `!:X` stands for in the current goal.
    next: Option<Variable>,
    /// The head's `!:X`, and where it stands.
    last: Option<(Variable, Span)>,
}

/// Where an expression stands. A head introduces state variables: those from `own` up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Argument { own: usize },
    Result { own: usize },
    Body,
}

/// The current and next version of each state variable.
pub(super) type Versions = SmallVec<[(Option<Variable>, Option<Variable>); 4]>;

/// One branch of a choice.
pub(super) struct Branch {
    pub goal: NodeId,
    pub versions: Versions,
    /// The variables from this one up are bound by the branch proper, not by its condition.
    pub own: Variable,
}

impl<'a> Desugarer<'_, 'a> {
    /// Brings a state variable into scope, without a value.
    pub(super) fn introduce(&mut self, name: Option<Term<'a>>) -> usize {
        let names = ["0", ""].map(|mark| {
            name.map_or(Symbol::ANONYMOUS, |name| {
                Symbol::new(&[name.name().as_str(), mark].concat())
            })
        });
        let source = name.and_then(Term::variable);
        self.states.push(State {
            source,
            names,
            first: None,
            current: None,
            next: None,
            last: None,
        });
        self.states.len() - 1
    }

    fn find_state(&mut self, name: Option<Term<'a>>, is_next: bool, span: Span) -> Option<usize> {
        let found =
            self.states.iter().rposition(|state| state.source == name.and_then(Term::variable));
        let own = match self.position {
            Position::Argument { own } => Some(own),
            Position::Result { own } if is_next => Some(own),
            _ => None,
        };
        if own.is_some_and(|own| found.is_none_or(|index| index < own)) {
            return Some(self.introduce(name));
        }
        if let (None, Some(name)) = (found, name) {
            let name = name.name();
            self.error(
                span,
                format!("no head and no `some [!{name}]` introduces the state variable `!{name}`"),
            );
        }
        found
    }

    /// Pushes `!.X`, or `!:X` if it `is_next`.
    pub(super) fn state(&mut self, name: Option<Term<'a>>, is_next: bool, span: Span) {
        let Some(index) = self.find_state(name, is_next, span) else {
            return self.leaf(Kind::Tuple, span);
        };
        let (state, scopes) = (&mut self.states[index], &mut self.scopes);
        let variable = match (is_next, self.position) {
            (true, Position::Body) => *state.next.get_or_insert_with(|| scopes.fresh()),
            (true, _) => state.last.get_or_insert_with(|| (scopes.fresh(), span)).0,
            (false, _) => *state.current.get_or_insert_with(|| *state.first.insert(scopes.fresh())),
        };
        self.version(index, variable, span);
    }

    fn version(&mut self, index: usize, variable: Variable, span: Span) {
        let state = &self.states[index];
        self.leaf(
            Kind::Variable(variable, state.names[usize::from(state.first != Some(variable))]),
            span,
        );
    }

    pub(super) fn grammar_pair(&mut self, span: Span) {
        self.state(None, false, span);
        self.state(None, true, span);
    }

    /// Ends a call or unification: what it made of each state variable is now current.
    pub(super) fn advance(&mut self) {
        for state in &mut self.states {
            state.current = state.next.take().or(state.current);
        }
    }

    pub(super) fn versions(&self) -> Versions {
        self.states.iter().map(|state| (state.current, state.next)).collect()
    }

    pub(super) fn restore(&mut self, versions: &Versions) {
        for (state, &version) in self.states.iter_mut().zip(versions) {
            (state.current, state.next) = version;
        }
    }

    /// Runs `work` so that neither its updates nor those of the goal around it reach the other.
    pub(super) fn isolated(&mut self, work: impl FnOnce(&mut Self)) {
        let before = self.versions();
        let position = std::mem::replace(&mut self.position, Position::Body);
        self.states.iter_mut().for_each(|state| state.next = None);
        work(self);
        self.states.truncate(before.len());
        self.restore(&before);
        self.position = position;
    }

    fn copy(&mut self, index: usize, to: Variable, from: Variable, span: Span) {
        self.enclose(Kind::Unify, span, |this| {
            this.version(index, to, span);
            this.version(index, from, span);
        });
    }

    /// Ends the scope of a head's state variables, and gives each `!:X` the last version.
    pub(super) fn close_states(&mut self, own: usize) {
        for index in own..self.states.len() {
            let State { first, current, last, .. } = self.states[index];
            match (last, current) {
                (Some((last, span)), Some(value)) if current == first => {
                    self.copy(index, last, value, span)
                }
                (Some((last, _)), Some(value)) => self.scopes.merge(last, value),
                _ => {}
            }
        }
        self.states.truncate(own);
    }

    /// Pushes the goal of each branch, made to end with the same versions as the others.
    pub(super) fn meet(&mut self, before: &Versions, branches: &[Branch]) {
        self.restore(before);
        let mut met = SmallVec::<[(usize, Variable); 4]>::new();
        for (index, version) in before.iter().enumerate() {
            if branches.iter().any(|branch| branch.versions[index].0 != version.0) {
                met.push((index, *self.states[index].current.insert(self.scopes.fresh())));
            }
        }
        for branch in branches {
            let (start, span) = (self.stack.len(), self.tree.node(branch.goal).span);
            self.stack.push(branch.goal);
            for &(index, variable) in &met {
                match branch.versions[index].0 {
                    Some(value) if value >= branch.own => self.scopes.merge(variable, value),
                    Some(value) => self.copy(index, variable, value, span),
                    None => {}
                }
            }
            self.conjoin(start, span);
        }
    }
}
