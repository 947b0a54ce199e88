//! Which predicates without source only compute and compare.

use hornflow_ir::Program;
use hornflow_ir::internal::model::Callee;

/// Whether a call does nothing but succeed, fail or bind its arguments.
pub(crate) fn is_pure(program: &Program, callee: Callee) -> bool {
    let library = match callee {
        Callee::Builtin(id) => id.get().library,
        Callee::Defined(id) if program.predicate(id).dynamic => return true,
        Callee::Variable => return false,
        Callee::Defined(_) | Callee::Unknown(_) => None,
    };
    library.is_some_and(|library| PURE_LIBRARIES.contains(&library.as_str()))
        || PURE_NAMES.contains(&program.callee_name(callee).as_str())
}

/// Whether the callee runs its first argument, which is known only at run time.
pub(crate) fn calls_closure(program: &Program, callee: Callee) -> bool {
    let Callee::Defined(id) = callee else { return callee == Callee::Variable };
    let predicate = program.predicate(id);
    predicate.module.as_str() == "builtin" && matches!(predicate.name.as_str(), "call" | "apply")
}

/// Whether an atom of this callee stands for taking the elements of a list, one by one.
pub(super) fn walks_list(callee: Callee) -> bool {
    let Callee::Builtin(id) = callee else { return false };
    let walkers = ["maplist", "foldl", "include", "exclude", "partition", "convlist"];
    walkers.contains(&id.get().name.as_str())
}

const PURE_LIBRARIES: &[&str] = &[
    "aggregate",
    "apply",
    "assoc",
    "dcg/basics",
    "dif",
    "error",
    "lists",
    "occurs",
    "option",
    "ordsets",
    "pairs",
    "rbtrees",
    "terms",
    "ugraphs",
];

#[rustfmt::skip]
const PURE_NAMES: &[&str] = &[
    "==", "\\==", "\\=", "=@=", "\\=@=", "@<", "@>", "@=<", "@>=", "compare", "?=", "subsumes_term",
    "<", ">", "=<", ">=", "=:=", "=\\=", "is", "succ", "plus", "between",
    "+", "-", "*", "/", "//", "mod", "rem",
    "var", "nonvar", "atom", "number", "atomic", "compound", "callable", "integer", "float",
    "rational", "string", "is_list", "is_dict", "is_stream", "blob", "ground", "attvar",
    "cyclic_term", "acyclic_term",
    "functor", "arg", "=..", "compound_name_arity", "compound_name_arguments", "copy_term",
    "term_variables", "strip_module", "get_attr", "get_dict", ".",
    "length", "memberchk", "sort", "msort", "keysort", "findall", "bagof", "setof",
    "atom_codes", "atom_chars", "atom_length", "atom_concat", "atom_number", "atom_string",
    "atomic_list_concat", "sub_atom", "sub_string", "char_code", "char_type", "code_type",
    "number_codes", "number_chars", "name", "upcase_atom", "downcase_atom", "split_string",
    "string_concat", "string_length", "string_codes", "string_chars", "string_code",
];
