//! Names for the arguments of a predicate.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{Expr, Predicate, PredicateKind};
use hornflow_syntax::Symbol;

/// A table of facts is not searched to its end for a variable.
const CLAUSES_SEARCHED: usize = 64;

/// A distinct variable name for each argument, hidden ones included.
///
/// Declarations come first, then the variables of clause heads, then those marked unused by a
/// leading `_`, then `S0` and `S` for a grammar rule's lists and `Result`, then the tail of a list
/// in a head. What is left is `Arg1` and so on.
pub fn argument_names(predicate: &Predicate) -> Vec<Symbol> {
    let mut names = Names { chosen: vec![None; predicate.arity as usize], taken: HashSet::new() };
    for declaration in &predicate.declarations {
        for (position, arg) in declaration.args.iter().enumerate() {
            arg.name.into_iter().for_each(|name| names.offer(position, name));
        }
    }
    let definition = &predicate.definition;
    let head_args = || {
        let clauses = definition.clauses.iter().take(CLAUSES_SEARCHED);
        clauses.flat_map(|clause| definition.exprs(clause.head).iter().enumerate())
    };
    let named = |(position, arg): (usize, &Expr)| arg.variable().map(|_| (position, arg.name));
    let in_heads = || head_args().filter_map(named);
    // In `sum([], Sum, Sum)` the name says less than in `sum([X|Xs], Sum0, Sum)`.
    for clause in definition.clauses.iter().take(CLAUSES_SEARCHED) {
        let args = definition.exprs(clause.head);
        let is_alone = |arg: &Expr| {
            args.iter().filter(|other| other.variable() == arg.variable()).count() == 1
        };
        for (position, arg) in args.iter().enumerate() {
            if names.chosen[position].is_none() && arg.variable().is_some() && is_alone(arg) {
                names.offer(position, arg.name);
            }
        }
    }
    in_heads().for_each(|(position, name)| names.offer(position, name));
    for (position, name) in in_heads() {
        if let Some(bare) = name.as_str().strip_prefix('_').filter(|bare| is_plain(bare)) {
            names.offer(position, Symbol::new(bare));
        }
    }
    let hidden: &[&str] = match predicate.kind {
        PredicateKind::Grammar => &["S0", "S"],
        PredicateKind::Function => &["Result"],
        PredicateKind::Plain | PredicateKind::Directives => &[],
    };
    for (name, position) in hidden.iter().zip(predicate.visible_arity() as usize..) {
        names.offer(position, Symbol::new(name));
    }
    let lists = head_args().filter(|(_, arg)| arg.arity == 2 && arg.name.as_str() == "[|]");
    let tails = lists.map(|(position, list)| (position, &definition.exprs(list.args())[1]));
    tails.filter_map(named).for_each(|(position, name)| names.offer(position, name));
    (0..names.chosen.len()).map(|position| names.settle(position)).collect()
}

fn is_plain(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

struct Names {
    chosen: Vec<Option<Symbol>>,
    taken: HashSet<Symbol>,
}

impl Names {
    fn offer(&mut self, position: usize, name: Symbol) {
        if self.chosen.get(position) == Some(&None)
            && is_plain(name.as_str())
            && self.taken.insert(name)
        {
            self.chosen[position] = Some(name);
        }
    }

    fn settle(&mut self, position: usize) -> Symbol {
        let mut marks = String::new();
        loop {
            if let Some(name) = self.chosen[position] {
                return name;
            }
            self.offer(position, Symbol::new(&format!("Arg{}{marks}", position + 1)));
            marks.push('_');
        }
    }
}
