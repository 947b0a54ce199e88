//! Names for procedures and variables that do not clash.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::Symbol;

use crate::model::definition::Callee;
use crate::model::flat::{Op, VariableInfo};
use crate::model::predicate::{Predicate, PredicateKind};
use crate::program::Program;

/// Names that `.mlp` gives a meaning of its own.
#[rustfmt::skip]
const RESERVED: [(&str, u32); 21] = [
    ("true", 0), ("fail", 0), ("false", 0), ("!", 0), ("end_of_file", 0), ("\\+", 1), (":-", 1), ("?-", 1),
    (",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), (":", 2), (":-", 2), ("-->", 2),
    ("=", 2), ("=>", 2), ("<=", 2), (":=", 2), ("<->", 2),
];

/// A name for each procedure. The first of a name and arity keeps it.
pub(super) fn of_procedures(program: &Program) -> Vec<Symbol> {
    let list = &program.procedures().list;
    let mut taken: HashSet<_> =
        RESERVED.iter().map(|&(name, arity)| (Symbol::new(name), arity)).collect();
    for atom in list.iter().flat_map(|procedure| &procedure.atoms) {
        if let Op::External { callee, arity } = atom.op
            && !matches!(callee, Callee::Defined(_))
        {
            taken.insert((program.callee_name(callee), arity));
        }
    }
    let predicates = || list.iter().map(|procedure| program.predicate(procedure.predicate));
    let keeps: Vec<bool> = predicates()
        .map(|predicate| {
            predicate.kind != PredicateKind::Directives
                && taken.insert((predicate.name, predicate.arity))
        })
        .collect();
    let mut suffixes = HashMap::new();
    let name = |(predicate, keeps): (&Predicate, bool)| {
        let mut name = predicate.name;
        while !keeps && (name == predicate.name || !taken.insert((name, predicate.arity))) {
            let suffix = suffixes.entry((predicate.name, predicate.arity)).or_insert(1);
            *suffix += 1;
            name = Symbol::new(&format!("{}_{suffix}", predicate.name));
        }
        name
    };
    predicates().zip(keeps).map(name).collect()
}

/// A name for each variable of a clause. Arguments without one are `A1`…, and temporaries `T1`….
pub(super) fn of_variables(variables: &[VariableInfo], arity: usize) -> Vec<String> {
    let is_variable = |name: &&str| {
        name.starts_with(|first: char| first.is_uppercase() || first == '_')
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let written = |info: &VariableInfo| info.name.map(Symbol::as_str).filter(is_variable);
    let mut taken: HashSet<String> = HashSet::new();
    let keeps: Vec<bool> = variables
        .iter()
        .map(|info| written(info).is_some_and(|name| taken.insert(name.to_owned())))
        .collect();
    let mut temporaries = 0;
    let name = |(index, (info, keeps)): (usize, (&VariableInfo, bool))| {
        let mut name = match written(info) {
            Some(name) if keeps => return name.to_owned(),
            Some(name) => format!("{name}_{}", index + 1),
            None if index < arity => format!("A{}", index + 1),
            None => {
                temporaries += 1;
                format!("T{temporaries}")
            }
        };
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    };
    variables.iter().zip(keeps).enumerate().map(name).collect()
}
