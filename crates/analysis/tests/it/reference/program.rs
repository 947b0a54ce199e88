//! Random well-moded programs in the paper's language.

use std::fmt::Write;

use fastrand::Rng;

pub type Var = usize;

#[derive(Clone, Debug)]
pub struct Program(pub Vec<Predicate>);

/// The head of every clause is the variables `0..arity`.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub name: String,
    pub is_input: Vec<bool>,
    pub clauses: Vec<Vec<Goal>>,
}

#[derive(Clone, Debug)]
pub enum Goal {
    /// With its program point.
    Atom(usize, Atom),
    Or(Vec<Vec<Goal>>),
}

#[derive(Clone, Debug)]
pub enum Atom {
    Deconstruct(Var, &'static str, Vec<Var>),
    Construct(Var, &'static str, Vec<Var>),
    Assign(Var, Var),
    Test(Var, Var),
    Call(usize, Vec<Var>),
}

impl Program {
    /// Its predicates are `p0`, `p1` and so on.
    pub fn random(seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let mut modes: Vec<Vec<bool>> = Vec::new();
        for _ in 0..rng.usize(1..=6) {
            modes.push((0..rng.usize(1..=5)).map(|_| rng.bool()).collect());
        }
        let mut maker = Maker { rng, modes: &modes, current: 0, fresh: 0, points: 0 };
        Program((0..modes.len()).map(|index| maker.predicate(index)).collect())
    }

    /// The text, with the clauses and arguments as they are.
    pub fn text(&self) -> String {
        let orders = self.0.iter().map(|it| (0..it.is_input.len()).collect()).collect();
        let printer = Printer { program: self, orders, prefix: "", variable: "V" };
        (0..self.0.len()).map(|index| printer.predicate(index)).collect()
    }

    /// The text, with `other_` before each name, and predicates, clauses and arguments shuffled.
    pub fn scrambled_text(&self, seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let mut program = self.clone();
        program.0.iter_mut().for_each(|predicate| rng.shuffle(&mut predicate.clauses));
        let mut shuffled = |len| {
            let mut order: Vec<_> = (0..len).collect();
            rng.shuffle(&mut order);
            order
        };
        let orders = self.0.iter().map(|predicate| shuffled(predicate.is_input.len())).collect();
        let printer = Printer { program: &program, orders, prefix: "other_", variable: "Other" };
        shuffled(self.0.len()).into_iter().map(|index| printer.predicate(index)).collect()
    }
}

struct Maker<'a> {
    rng: Rng,
    modes: &'a [Vec<bool>],
    current: usize,
    fresh: Var,
    points: usize,
}

/// The variables that may be read, and those that must still be bound.
#[derive(Clone)]
struct Scope {
    bound: Vec<Var>,
    owed: Vec<Var>,
}

impl Maker<'_> {
    fn predicate(&mut self, index: usize) -> Predicate {
        let is_input = self.modes[index].clone();
        let (bound, owed) = (0..is_input.len()).partition(|&position| is_input[position]);
        let scope = Scope { bound, owed };
        self.current = index;
        let clause = |_| {
            self.fresh = is_input.len();
            self.conjunction(scope.clone(), 0)
        };
        let clauses = (0..1 + index % 3).map(clause).collect();
        Predicate { name: format!("p{index}"), is_input, clauses }
    }

    fn conjunction(&mut self, mut scope: Scope, depth: usize) -> Vec<Goal> {
        let mut goals = Vec::new();
        let least = self.rng.usize(1..=4 - depth);
        while goals.len() < least || !scope.owed.is_empty() {
            let must_pay = goals.len() >= least;
            goals.push(if depth < 2 && !must_pay && self.rng.u8(..6) == 0 {
                self.disjunction(&mut scope, depth)
            } else {
                self.points += 1;
                Goal::Atom(self.points, self.atom(&mut scope, must_pay))
            });
        }
        goals
    }

    /// Every branch binds the same variables for what follows, and they share their local names.
    fn disjunction(&mut self, scope: &mut Scope, depth: usize) -> Goal {
        let owed: Vec<_> = (0..self.rng.usize(..3)).map(|_| self.output(scope, false)).collect();
        let (first, mut last, mut branches) = (self.fresh, self.fresh, Vec::new());
        for _ in 0..self.rng.usize(2..=3) {
            self.fresh = first;
            let inner = Scope { bound: scope.bound.clone(), owed: owed.clone() };
            branches.push(self.conjunction(inner, depth + 1));
            last = last.max(self.fresh);
        }
        self.fresh = last;
        scope.bound.extend(owed);
        Goal::Or(branches)
    }

    fn atom(&mut self, scope: &mut Scope, must_pay: bool) -> Atom {
        let bound = scope.bound.clone();
        // Late variables are favoured, to make long paths.
        let read = |rng: &mut Rng| bound[rng.usize(..bound.len()).max(rng.usize(..bound.len()))];
        let mut bind = |maker: &mut Self| {
            let variable = maker.output(scope, must_pay);
            scope.bound.push(variable);
            variable
        };
        let (functor, arity) = (["f", "g"][self.rng.usize(..2)], self.rng.usize(..3));
        match self.rng.u8(..10) {
            _ if bound.is_empty() => Atom::Construct(bind(self), "nil", Vec::new()),
            0 => Atom::Test(read(&mut self.rng), read(&mut self.rng)),
            1 | 2 => Atom::Assign(bind(self), read(&mut self.rng)),
            3 | 4 => {
                let parts = (0..arity).map(|_| read(&mut self.rng)).collect();
                Atom::Construct(bind(self), functor, parts)
            }
            5 | 6 => {
                let parts = (0..arity).map(|_| bind(self)).collect();
                Atom::Deconstruct(read(&mut self.rng), functor, parts)
            }
            _ => {
                // Calls of later predicates make mutual recursion.
                let reach = if self.rng.u8(..5) == 0 { self.modes.len() } else { self.current + 1 };
                let (callee, modes) = (self.rng.usize(..reach), self.modes);
                let operand = |&input| if input { read(&mut self.rng) } else { bind(self) };
                Atom::Call(callee, modes[callee].iter().map(operand).collect())
            }
        }
    }

    fn output(&mut self, scope: &mut Scope, must_pay: bool) -> Var {
        if !scope.owed.is_empty() && (must_pay || self.rng.u8(..3) == 0) {
            return scope.owed.swap_remove(self.rng.usize(..scope.owed.len()));
        }
        self.fresh += 1;
        self.fresh - 1
    }
}

struct Printer<'a> {
    program: &'a Program,
    /// For each predicate, its positions in the order in which they are written.
    orders: Vec<Vec<usize>>,
    prefix: &'static str,
    variable: &'static str,
}

impl Printer<'_> {
    fn predicate(&self, index: usize) -> String {
        let predicate = &self.program.0[index];
        let mode = |position: usize| if predicate.is_input[position] { "in" } else { "out" };
        let mut text = format!(":- mode {}.\n", self.call(index, |at| mode(at).to_owned()));
        for body in &predicate.clauses {
            let head = self.call(index, |position| self.name(position));
            writeln!(text, "{head} :- {}.", self.conjunction(body)).unwrap();
        }
        text
    }

    fn call(&self, callee: usize, argument: impl Fn(usize) -> String) -> String {
        let arguments: Vec<_> = self.orders[callee].iter().map(|&at| argument(at)).collect();
        format!("{}{}({})", self.prefix, self.program.0[callee].name, arguments.join(", "))
    }

    fn name(&self, variable: Var) -> String {
        format!("{}{variable}", self.variable)
    }

    fn conjunction(&self, goals: &[Goal]) -> String {
        goals.iter().map(|goal| self.goal(goal)).collect::<Vec<_>>().join(", ")
    }

    fn goal(&self, goal: &Goal) -> String {
        let term = |functor: &str, parts: &[Var]| {
            let parts: Vec<_> = parts.iter().map(|&part| self.name(part)).collect();
            if parts.is_empty() {
                functor.into()
            } else {
                format!("{functor}({})", parts.join(", "))
            }
        };
        match goal {
            Goal::Or(branches) => {
                let branches: Vec<_> = branches.iter().map(|it| self.conjunction(it)).collect();
                format!("( {} )", branches.join(" ; "))
            }
            Goal::Atom(_, atom) => match atom {
                Atom::Deconstruct(v, f, parts) => {
                    format!("{} => {}", self.name(*v), term(f, parts))
                }
                Atom::Construct(v, f, parts) => format!("{} <= {}", self.name(*v), term(f, parts)),
                Atom::Assign(v, w) => format!("{} := {}", self.name(*v), self.name(*w)),
                Atom::Test(v, w) => format!("{} <-> {}", self.name(*v), self.name(*w)),
                Atom::Call(callee, operands) => self.call(*callee, |at| self.name(operands[at])),
            },
        }
    }
}
