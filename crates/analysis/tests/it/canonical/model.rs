//! Random programs in the paper's language, rich in symmetries and near-symmetries.

use std::fmt::Write;
use std::ops::Range;

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Deconstruct(usize),
    Construct(usize),
    Assign,
    Test,
    Call(usize),
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub kind: Kind,
    pub variables: Vec<usize>,
}

/// In a clause, variable `i` is argument `i`.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub is_input: Vec<bool>,
    pub clauses: Vec<Vec<Atom>>,
    /// The predicates that it is mutually recursive with, itself included.
    pub component: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Model(pub Vec<Predicate>);

pub fn shuffled(rng: &mut Rng, len: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    rng.shuffle(&mut order);
    order
}

impl Model {
    pub fn random(rng: &mut Rng) -> Model {
        let mut model = Model(Vec::new());
        for _ in 0..rng.usize(1..=4) {
            let size = [1, 1, 1, 2, 2, 3][rng.usize(..6)];
            let component = model.0.len()..model.0.len() + size;
            let inputs = rng.usize(1..=if size == 1 { 4 } else { 3 });
            let outputs = rng.usize(..=(6 - size).min(inputs + 2) - inputs);
            let is_input: Vec<bool> = (0..inputs + outputs).map(|own| own < inputs).collect();
            let blank = Predicate { is_input, clauses: Vec::new(), component: component.clone() };
            model.0.resize(component.end, blank);
            let (copies, turn) = (rng.bool(), model.random_turn(rng, component.start));
            let seed = rng.u64(..);
            for member in component {
                let mut rng = if copies { Rng::with_seed(seed) } else { rng.fork() };
                model.define(&mut rng, member, &turn);
            }
        }
        model
    }

    /// A permutation of the arguments that keeps the modes.
    fn random_turn(&self, rng: &mut Rng, id: usize) -> Vec<usize> {
        let mut turn = shuffled(rng, self.0[id].is_input.len());
        turn.sort_by_key(|&position| !self.0[id].is_input[position]);
        turn
    }

    /// Gives it a base clause and perhaps a recursive one, often with their images under `turn`.
    fn define(&mut self, rng: &mut Rng, id: usize, turn: &[usize]) {
        let Range { start, end } = self.0[id].component;
        let next = if id + 1 == end { start } else { id + 1 };
        let mut clauses = vec![self.random_clause(rng, id, None)];
        if end - start > 1 || rng.bool() {
            clauses.push(self.random_clause(rng, id, Some(next)));
        }
        for mut clause in clauses {
            let images = if rng.u8(..4) == 0 { 1 } else { period(turn) };
            for _ in 0..images {
                self.0[id].clauses.push(clause.clone());
                rename_head(&mut clause, turn);
                permute_calls(&mut clause, next, turn);
            }
        }
    }

    fn random_clause(&self, rng: &mut Rng, id: usize, recursion: Option<usize>) -> Vec<Atom> {
        let Predicate { is_input, component, .. } = &self.0[id];
        let mut bound: Vec<usize> = (0..is_input.len()).filter(|&own| is_input[own]).collect();
        let mut fresh = is_input.len()..;
        let mut kinds: Vec<Kind> = (0..rng.usize(1..=2))
            .map(|_| match rng.u8(..6) {
                0 => Kind::Deconstruct(rng.usize(..3)),
                1 => Kind::Construct(rng.usize(..3)),
                3.. if component.start > 0 => Kind::Call(rng.usize(..component.start)),
                _ => Kind::Test,
            })
            .collect();
        kinds.extend(recursion.map(Kind::Call));
        let mut clause = Vec::new();
        for kind in kinds {
            let mut readable = Vec::new();
            let mut operand = |&reads: &bool| {
                if readable.is_empty() {
                    readable = shuffled(rng, bound.len());
                }
                if reads { bound[readable.pop().unwrap()] } else { fresh.next().unwrap() }
            };
            let variables = self.reads(kind).iter().map(&mut operand).collect();
            let atom = Atom { kind, variables };
            bound.extend(self.operands(&atom, false));
            clause.push(atom);
        }
        for output in (0..is_input.len()).filter(|&own| !is_input[own]) {
            clause.push(match rng.u8(..4) {
                0 => Atom { kind: Kind::Construct(0), variables: vec![output] },
                _ => {
                    let source = bound[rng.usize(..bound.len())];
                    Atom { kind: Kind::Assign, variables: vec![output, source] }
                }
            });
        }
        clause
    }

    fn reads(&self, kind: Kind) -> Vec<bool> {
        match kind {
            Kind::Deconstruct(arity) => (0..=arity).map(|operand| operand == 0).collect(),
            Kind::Construct(arity) => (0..=arity).map(|operand| operand != 0).collect(),
            Kind::Assign => vec![false, true],
            Kind::Test => vec![true, true],
            Kind::Call(callee) => self.0[callee].is_input.clone(),
        }
    }

    fn operands(&self, atom: &Atom, read: bool) -> Vec<usize> {
        let operands = atom.variables.iter().zip(self.reads(atom.kind));
        operands.filter(|&(_, reads)| reads == read).map(|(&variable, _)| variable).collect()
    }

    /// Moves the arguments of every predicate. An order lists old positions in their new order.
    pub fn reordered(&self, orders: &[Vec<usize>]) -> Model {
        let mut model = self.clone();
        for (predicate, order) in model.0.iter_mut().zip(orders) {
            predicate.is_input = order.iter().map(|&old| predicate.is_input[old]).collect();
            for clause in &mut predicate.clauses {
                rename_head(clause, order);
                orders.iter().enumerate().for_each(|(id, order)| permute_calls(clause, id, order));
            }
        }
        model
    }

    /// The program with random names, and with predicates, clauses and goals in a random order.
    /// Predicate `i` is the one whose name ends in `_i`.
    pub fn text(&self, rng: &mut Rng) -> String {
        let names: Vec<String> =
            (0..self.0.len()).map(|id| format!("{}_{id}", rng.lowercase())).collect();
        let mut text = String::new();
        for id in shuffled(rng, self.0.len()) {
            let (name, Predicate { is_input, clauses, .. }) = (&names[id], &self.0[id]);
            let modes: Vec<_> = is_input.iter().map(|&it| if it { "in" } else { "out" }).collect();
            writeln!(text, ":- mode {name}({}).", modes.join(", ")).unwrap();
            for clause in shuffled(rng, clauses.len()) {
                let variables: Vec<_> = shuffled(rng, 24).iter().map(|n| format!("V{n}")).collect();
                let goals = self.schedule(rng, id, clauses[clause].clone());
                let goals = goals.iter().map(|atom| atom_text(rng, atom, &names, &variables));
                let body = goals.collect::<Vec<_>>().join(", ");
                let head = variables[..is_input.len()].join(", ");
                writeln!(text, "{name}({head}) :- {body}.").unwrap();
            }
        }
        text
    }

    /// Any order of the goals that binds each variable before it is read.
    fn schedule(&self, rng: &mut Rng, id: usize, mut waiting: Vec<Atom>) -> Vec<Atom> {
        let is_input = &self.0[id].is_input;
        let mut bound: Vec<usize> = (0..is_input.len()).filter(|&own| is_input[own]).collect();
        let mut goals = Vec::new();
        while !waiting.is_empty() {
            let pick = rng.usize(..waiting.len());
            if self.operands(&waiting[pick], true).iter().all(|read| bound.contains(read)) {
                bound.extend(self.operands(&waiting[pick], false));
                goals.push(waiting.swap_remove(pick));
            }
        }
        goals
    }
}

fn atom_text(rng: &mut Rng, atom: &Atom, names: &[String], variables: &[String]) -> String {
    let args: Vec<&str> = atom.variables.iter().map(|&own| variables[own].as_str()).collect();
    let term = if args.len() == 1 { "f".into() } else { format!("f({})", args[1..].join(", ")) };
    match atom.kind {
        Kind::Deconstruct(_) => format!("{} => {term}", args[0]),
        Kind::Construct(_) => format!("{} <= {term}", args[0]),
        Kind::Assign => format!("{} := {}", args[0], args[1]),
        Kind::Test if rng.bool() => format!("{} <-> {}", args[0], args[1]),
        Kind::Test => format!("{} <-> {}", args[1], args[0]),
        Kind::Call(callee) => format!("{}({})", names[callee], args.join(", ")),
    }
}

fn rename_head(clause: &mut [Atom], order: &[usize]) {
    for variable in clause.iter_mut().flat_map(|atom| &mut atom.variables) {
        *variable = order.iter().position(|old| old == variable).unwrap_or(*variable);
    }
}

fn permute_calls(clause: &mut [Atom], callee: usize, order: &[usize]) {
    for call in clause.iter_mut().filter(|atom| atom.kind == Kind::Call(callee)) {
        call.variables = order.iter().map(|&old| call.variables[old]).collect();
    }
}

fn period(turn: &[usize]) -> usize {
    let next = |power: &Vec<usize>| Some(power.iter().map(|&own| turn[own]).collect());
    std::iter::successors(Some(turn.to_vec()), next).position(|it| it.is_sorted()).unwrap() + 1
}
