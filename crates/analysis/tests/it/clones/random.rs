//! Random programs without functors, their scrambled copies, and their meaning.

use std::collections::BTreeSet;

use fastrand::Rng;

const CONSTANTS: usize = 2;
const VARIABLES: usize = 4;

/// Below [`VARIABLES`] a variable, and from there on a constant.
type Term = usize;

#[derive(Clone)]
enum Goal {
    Call(usize, Vec<Term>),
    /// A call to `less/2`, which the program does not define.
    Less(Term, Term),
    Either(Vec<Vec<Goal>>),
}

#[derive(Clone)]
struct Clause {
    head: Vec<Term>,
    body: Vec<Goal>,
}

#[derive(Clone)]
pub struct Datalog {
    predicates: Vec<Vec<Clause>>,
}

/// The tuples of which a predicate holds.
pub type Relation = BTreeSet<Vec<usize>>;

impl Datalog {
    /// The smaller `richness` is, the more of its predicates are clones by chance.
    pub fn random(rng: &mut Rng, count: usize, richness: usize) -> Datalog {
        let arities: Vec<usize> = (0..count).map(|_| rng.usize(2..=1 + richness.min(3))).collect();
        let clause = |rng: &mut Rng, arity| Clause {
            head: terms(rng, arity, richness),
            body: goals(rng, &arities, richness, richness > 1),
        };
        let predicate =
            |&arity: &usize| (0..rng.usize(1..=richness + 1)).map(|_| clause(rng, arity)).collect();
        Datalog { predicates: arities.iter().map(predicate).collect() }
    }

    /// A copy, and for each predicate the new position of each argument.
    pub fn scrambled(
        &self,
        rng: &mut Rng,
        permutes: bool,
        reorders: bool,
    ) -> (Datalog, Vec<Vec<usize>>) {
        let mut shuffled = |len: usize, shuffles: bool| {
            let mut order: Vec<usize> = (0..len).collect();
            rng.shuffle(&mut order[..if shuffles { len } else { 0 }]);
            order
        };
        let mappings: Vec<_> =
            self.predicates.iter().map(|p| shuffled(p[0].head.len(), permutes)).collect();
        let mut scrambler =
            Scrambler { names: shuffled(VARIABLES, true), mappings: &mappings, rng, reorders };
        let mut copy = self.clone();
        for (index, clauses) in copy.predicates.iter_mut().enumerate() {
            scrambler.shuffle(clauses);
            for clause in clauses {
                scrambler.arguments(index, &mut clause.head);
                scrambler.goals(&mut clause.body);
            }
        }
        (copy, mappings)
    }

    /// Its text, with predicates named `prefix` and a number.
    pub fn text(&self, prefix: &str) -> String {
        let mut text = String::new();
        for (index, clauses) in self.predicates.iter().enumerate() {
            for Clause { head, body } in clauses {
                text += &format!(
                    "{prefix}{index}({}) :- {}.\n",
                    write_terms(head),
                    write_goals(body, prefix)
                );
            }
        }
        text
    }

    /// The least model, found by trying every value of every variable.
    pub fn meaning(&self) -> Vec<Relation> {
        let mut model = vec![Relation::new(); self.predicates.len()];
        loop {
            let mut next = model.clone();
            for (clauses, relation) in self.predicates.iter().zip(&mut next) {
                for (clause, values) in
                    clauses.iter().flat_map(|c| (0..1 << VARIABLES).map(move |v| (c, v)))
                {
                    if holds(&clause.body, values, &model) {
                        relation
                            .insert(clause.head.iter().map(|&term| value(term, values)).collect());
                    }
                }
            }
            if std::mem::replace(&mut model, next) == model {
                return model;
            }
        }
    }
}

fn terms(rng: &mut Rng, count: usize, richness: usize) -> Vec<Term> {
    let term = |_| match rng.usize(..8) {
        0 => VARIABLES + rng.usize(..CONSTANTS),
        _ => rng.usize(..VARIABLES.min(richness + 1)),
    };
    (0..count).map(term).collect()
}

fn goals(rng: &mut Rng, arities: &[usize], richness: usize, may_nest: bool) -> Vec<Goal> {
    let goal = |rng: &mut Rng| match rng.usize(..6) {
        0 if may_nest => {
            Goal::Either((0..2).map(|_| goals(rng, arities, richness, false)).collect())
        }
        1 | 2 => {
            let sides = terms(rng, 2, richness);
            Goal::Less(sides[0], sides[1])
        }
        _ => {
            let callee = rng.usize(..arities.len());
            Goal::Call(callee, terms(rng, arities[callee], richness))
        }
    };
    (0..rng.usize(..=richness)).map(|_| goal(rng)).collect()
}

fn value(term: Term, values: usize) -> usize {
    term.checked_sub(VARIABLES).unwrap_or(values >> term & 1)
}

fn holds(goals: &[Goal], values: usize, model: &[Relation]) -> bool {
    goals.iter().all(|goal| match goal {
        Goal::Call(callee, args) => {
            model[*callee].contains(&args.iter().map(|&arg| value(arg, values)).collect::<Vec<_>>())
        }
        Goal::Less(left, right) => value(*left, values) < value(*right, values),
        Goal::Either(branches) => branches.iter().any(|branch| holds(branch, values, model)),
    })
}

fn write_terms(terms: &[Term]) -> String {
    let write =
        |&term: &Term| if term < VARIABLES { format!("V{term}") } else { format!("c{term}") };
    terms.iter().map(write).collect::<Vec<_>>().join(", ")
}

fn write_goals(goals: &[Goal], prefix: &str) -> String {
    let write = |goal: &Goal| match goal {
        Goal::Call(callee, args) => format!("{prefix}{callee}({})", write_terms(args)),
        Goal::Less(left, right) => format!("less({})", write_terms(&[*left, *right])),
        Goal::Either(branches) => {
            let branches = branches.iter().map(|branch| write_goals(branch, prefix));
            format!("({})", branches.collect::<Vec<_>>().join(" ; "))
        }
    };
    if goals.is_empty() {
        "true".to_owned()
    } else {
        goals.iter().map(write).collect::<Vec<_>>().join(", ")
    }
}

struct Scrambler<'a> {
    rng: &'a mut Rng,
    names: Vec<usize>,
    mappings: &'a [Vec<usize>],
    reorders: bool,
}

impl Scrambler<'_> {
    fn shuffle<T>(&mut self, items: &mut [T]) {
        if self.reorders {
            self.rng.shuffle(items);
        }
    }

    fn term(&self, term: Term) -> Term {
        self.names.get(term).copied().unwrap_or(term)
    }

    fn arguments(&self, predicate: usize, args: &mut [Term]) {
        let renamed: Vec<Term> = args.iter().map(|&arg| self.term(arg)).collect();
        for (arg, &position) in renamed.into_iter().zip(&self.mappings[predicate]) {
            args[position] = arg;
        }
    }

    fn goals(&mut self, goals: &mut [Goal]) {
        self.shuffle(goals);
        for goal in goals {
            match goal {
                Goal::Call(callee, args) => self.arguments(*callee, args),
                Goal::Less(left, right) => (*left, *right) = (self.term(*left), self.term(*right)),
                Goal::Either(branches) => {
                    self.shuffle(branches);
                    branches.iter_mut().for_each(|branch| self.goals(branch));
                }
            }
        }
    }
}
