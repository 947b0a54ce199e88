//! Names for the arguments of a predicate.

mod calls;
mod shapes;

use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Clause, Expr, PredId, Predicate, PredicateKind};
use hornflow_syntax::Symbol;

use self::calls::CallSites;

/// A table of facts is not searched to its end for a name.
const CLAUSES_SEARCHED: usize = 64;

/// A distinct variable name for each argument, hidden ones included, as the predicate's own
/// declarations and heads have it. What is left is `Arg1` and so on.
pub fn argument_names(predicate: &Predicate) -> Vec<Symbol> {
    Names::written(predicate).settle()
}

/// The name of an argument of which nothing tells a better one.
pub fn made_up_name(position: usize) -> String {
    format!("Arg{}", position + 1)
}

/// Whether a name is a [`made_up_name`], perhaps with the marks that set it apart from a written one.
pub fn is_made_up(name: &str, position: usize) -> bool {
    name.trim_end_matches('_') == made_up_name(position)
}

/// As [`argument_names`], with names from the shapes of the heads' terms for what is left.
pub fn shaped_names(predicate: &Predicate) -> Vec<Symbol> {
    let mut names = Names::written(predicate);
    names.reserve_variables();
    names.offer_shapes();
    names.settle()
}

/// Gives names as [`shaped_names`] does, but asks callers and callees before it goes by shapes.
pub struct Namer<'p> {
    program: &'p Program,
    sites: OnceLock<CallSites>,
}

impl<'p> Namer<'p> {
    pub fn new(program: &'p Program) -> Namer<'p> {
        Namer { program, sites: OnceLock::new() }
    }

    pub fn names(&self, id: PredId) -> Vec<Symbol> {
        let mut names = Names::written(self.program.predicate(id));
        if names.chosen.contains(&None) {
            let sites = self.sites.get_or_init(|| CallSites::new(self.program));
            names.reserve_variables();
            calls::offer_from_table(self.program, id, &mut names);
            sites.offer_from_callers(self.program, id, &mut names);
            calls::offer_from_callees(self.program, &mut names);
            names.offer_shapes();
        }
        names.settle()
    }
}

fn is_plain(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Whether a name says something away from its own clause, which `X`, `T0` and `Tail` do not.
fn is_telling(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    is_plain(name) && stem.len() > 2 && !matches!(stem, "Head" | "Tail" | "Rest" | "More" | "First")
}

/// Whether a name tells a reader something who knows the value as `known`.
pub(crate) fn says_more(name: &str, known: &str) -> bool {
    let stem = |name: &str| name.replace(|c: char| !c.is_alphabetic(), "").to_lowercase();
    let is_general = matches!(&*stem(name), "arg" | "term" | "var" | "val" | "value");
    is_telling(name) && !is_general && !stem(known).contains(&stem(name))
}

struct Names<'p> {
    predicate: &'p Predicate,
    chosen: Vec<Option<Symbol>>,
    /// The chosen names, and perhaps those that mean something else in the clauses.
    taken: HashSet<Symbol>,
    /// How many numbers have been tried after each name.
    numbers: HashMap<Symbol, u32>,
}

impl<'p> Names<'p> {
    /// Declarations come first, then the variables of heads, then those marked unused by a leading
    /// `_`, then the hidden arguments, then a list's tail if it is named as a plural.
    fn written(predicate: &'p Predicate) -> Names<'p> {
        let chosen = vec![None; predicate.arity as usize];
        let mut names = Names { predicate, chosen, taken: HashSet::new(), numbers: HashMap::new() };
        for declaration in &predicate.declarations {
            for (position, arg) in declaration.args.iter().enumerate() {
                arg.name.into_iter().for_each(|name| names.offer(position, name));
            }
        }
        let lists = names.head_args().filter(|(_, arg)| arg.functor().is_list_cell());
        let tails =
            lists.map(|(position, list)| (position, &predicate.definition.exprs(list.args())[1]));
        let tails =
            tails.filter(|(_, tail)| tail.variable().is_some()).map(|(at, tail)| (at, tail.name));
        let (plurals, others): (Vec<_>, Vec<_>) =
            tails.partition(|(_, name)| name.as_str().ends_with('s'));
        let misleading: HashSet<_> =
            others.into_iter().filter(|(_, name)| !is_telling(name.as_str())).collect();
        // In `sum([], Sum, Sum)` the name says less than in `sum([X|Xs], Sum0, Sum)`.
        for clause in names.clauses() {
            let args = predicate.definition.exprs(clause.head);
            let mut variables: Vec<_> = args.iter().filter_map(Expr::variable).collect();
            variables.sort_unstable();
            for (position, arg) in args.iter().enumerate() {
                let Some(variable) = arg.variable() else { continue };
                let first = variables.partition_point(|&other| other < variable);
                if variables.get(first + 1) != Some(&variable)
                    && !misleading.contains(&(position, arg.name))
                {
                    names.offer(position, arg.name);
                }
            }
        }
        let variables = names.head_args().filter(|&(position, arg)| {
            arg.variable().is_some() && !misleading.contains(&(position, arg.name))
        });
        variables.clone().for_each(|(position, arg)| names.offer(position, arg.name));
        for (position, arg) in variables {
            if let Some(bare) = arg.name.as_str().strip_prefix('_').filter(|bare| is_plain(bare)) {
                names.offer(position, Symbol::new(bare));
            }
        }
        let hidden: &[[&str; 2]] = match predicate.kind {
            PredicateKind::Grammar => &[["S0", "List0"], ["S", "List"]],
            PredicateKind::Function => &[["Result", "Value"]],
            PredicateKind::Plain | PredicateKind::Directives => &[],
        };
        let clashes = hidden.iter().any(|both| names.taken.contains(&Symbol::new(both[0])));
        for (both, position) in hidden.iter().zip(predicate.visible_arity() as usize..) {
            names.offer_numbered(position, both[usize::from(clashes)]);
        }
        plurals.into_iter().for_each(|(position, name)| names.offer(position, name));
        names
    }

    fn clauses(&self) -> &'p [Clause] {
        let all = &self.predicate.definition.clauses;
        &all[..all.len().min(CLAUSES_SEARCHED)]
    }

    fn head_args(&self) -> impl Iterator<Item = (usize, &'p Expr)> + Clone + use<'p> {
        let definition = &self.predicate.definition;
        self.clauses().iter().flat_map(|clause| definition.exprs(clause.head).iter().enumerate())
    }

    /// Keeps an argument from being named as some other value in a head is.
    fn reserve_variables(&mut self) {
        let definition = &self.predicate.definition;
        for (_, arg) in self.head_args() {
            definition.each_variable(arg, &mut |_, variable| _ = self.taken.insert(variable.name));
        }
    }

    fn is_open(&self, position: usize) -> bool {
        self.chosen.get(position) == Some(&None)
    }

    fn offer(&mut self, position: usize, name: Symbol) {
        if self.is_open(position) && is_plain(name.as_str()) && self.taken.insert(name) {
            self.chosen[position] = Some(name);
        }
    }

    /// As [`Names::offer`], with a number after a name that is taken.
    fn offer_numbered(&mut self, position: usize, name: &str) {
        if !self.is_open(position) || !is_plain(name) {
            return;
        }
        let plain = Symbol::new(name);
        self.offer(position, plain);
        let joint = if name.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        while self.is_open(position) {
            let number = self.numbers.entry(plain).or_insert(1);
            *number += 1;
            let numbered = Symbol::new(&format!("{name}{joint}{number}"));
            self.offer(position, numbered);
        }
    }

    fn offer_shapes(&mut self) {
        let definition = &self.predicate.definition;
        for position in 0..self.chosen.len() {
            if self.is_open(position) {
                let at = |clause: &Clause| definition.exprs(clause.head).get(position);
                let terms: Vec<_> = self.clauses().iter().filter_map(at).collect();
                let name = shapes::name(self.predicate, position, &terms);
                self.offer_numbered(position, name.as_deref().unwrap_or_default());
            }
        }
    }

    fn settle(mut self) -> Vec<Symbol> {
        for position in 0..self.chosen.len() {
            if self.is_open(position) {
                self.offer_numbered(position, &made_up_name(position));
            }
        }
        self.chosen.into_iter().flatten().collect()
    }
}
