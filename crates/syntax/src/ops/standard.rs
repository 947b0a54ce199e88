//! The operators that each dialect starts with.

use super::Specifier::{self, Fx, Fxy, Fy, Xfx, Xfy, Yfx};
use crate::{Dialect, Operator, Symbol};

/// Rows of a priority, a specifier and names with spaces between them.
type Table = &'static [(u16, Specifier, &'static str)];

/// The standard's table, with the `|` and `:` that every system adds.
const ISO: Table = &[
    (1200, Xfx, ":- -->"),
    (1200, Fx, ":- ?-"),
    (1105, Xfy, "|"),
    (1100, Xfy, ";"),
    (1050, Xfy, "->"),
    (1000, Xfy, ","),
    (900, Fy, r"\+"),
    (700, Xfx, r"= \= == \== @< @=< @> @>= =.. is =:= =\= < =< > >="),
    (600, Xfy, ":"),
    (500, Yfx, r"+ - /\ \/"),
    (400, Yfx, "* / // rem mod div << >>"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, r"+ - \"),
];

const SWI: Table = &[
    (1200, Xfx, "=> ==>"),
    (1150, Fx, "discontiguous dynamic initialization meta_predicate module_transparent multifile"),
    (1150, Fx, "public table thread_initialization thread_local volatile"),
    (1050, Xfy, "*->"),
    (800, Xfx, ":="),
    (700, Xfx, r"=@= \=@= >:< :< as"),
    (400, Yfx, "rdiv xor"),
    (100, Yfx, "."),
    (1, Fx, "$"),
];

const MLP: Table = &[(1150, Fx, "mode"), (700, Xfx, "=> <= := <->")];

const GNU: Table = &[
    (1050, Xfy, "*->"),
    (750, Xfy, r"#<=> #\<=>"),
    (740, Xfy, r"#==> #\==>"),
    (730, Xfy, "##"),
    (730, Yfx, r"#\/ #\\/"),
    (720, Yfx, r"#/\ #\/\"),
    (710, Fy, r"#\"),
    (700, Xfx, r"#= #\= #< #=< #> #>= #=# #\=# #<# #=<# #># #>=#"),
    // Its compiler reads `:- foreign(p(?char))`.
    (200, Fy, "?"),
];

const SICSTUS: Table = &[
    (1150, Fx, "block discontiguous dynamic initialization meta_predicate mode multifile"),
    (1150, Fx, "public volatile"),
    (1100, Xfy, "do"),
    (900, Fy, "spy nospy"),
    (550, Xfy, ":"),
    (500, Yfx, r"\"),
];

const SCRYER: Table =
    &[(1150, Fx, "meta_predicate"), (700, Fx, "non_counted_backtracking"), (400, Yfx, "rdiv")];

const XSB: Table = &[
    (1200, Xfx, "::-"),
    (1150, Fx, "dynamic hilog multifile discontiguous initialization meta_predicate public table"),
    (1100, Fy, "index ti ti_off"),
    (1100, Fx, "mode edb thread_shared thread_private use_variant_tabling use_subsumptive_tabling"),
    (1100, Fx, "use_incremental_tabling use_opaque_tabling use_incremental_dynamic"),
    (1100, Fx, "export document_export local attribute parallel"),
    (1100, Fx, "foreign_pred private_foreign_pred compile_command"),
    (1050, Fy, "import document_import"),
    (1050, Xfy, "*->"),
    (1045, Xfx, "as"),
    (1040, Xfx, "from"),
    (900, Fy, "not tnot spy nospy"),
    (700, Xfx, "@= ^=.. ?="),
    (500, Yfx, "><"),
    (400, Yfx, r"\ xor"),
];

/// Mercury's manual counts the other way: its priority is 1500 less the one here.
const MERCURY: Table = &[
    (1200, Xfx, ":- -->"),
    (1200, Fx, ":- ?-"),
    (1199, Fx, "end_module import_module include_module use_module module"),
    (1199, Fx, "initialise initialize finalise finalize"),
    (1199, Fx, "inst instance mode pragma promise rule typeclass"),
    (1190, Xfy, "catch_any"),
    (1181, Fy, "solver"),
    (1180, Xfy, "catch"),
    (1180, Fx, "type"),
    (1179, Xfy, "--->"),
    (1175, Xfx, ":: ==> where"),
    (1170, Xfy, "else"),
    (1160, Fx, "if"),
    (1150, Xfx, "then"),
    (1100, Xfy, "; or_else"),
    (1050, Xfy, "->"),
    (1025, Xfy, "&"),
    (1000, Xfy, ","),
    (950, Fxy, "all some arbitrary atomic trace try disable_warning disable_warnings"),
    (950, Fxy, "promise_equivalent_solutions promise_equivalent_solution_sets"),
    (950, Fxy, "require_complete_switch require_switch_arms_det require_switch_arms_semidet"),
    (950, Fxy, "require_switch_arms_multi require_switch_arms_nondet"),
    (950, Fxy, "require_switch_arms_cc_multi require_switch_arms_cc_nondet"),
    (950, Fxy, "require_switch_arms_erroneous require_switch_arms_failure"),
    (950, Fy, "promise_exclusive promise_exclusive_exhaustive promise_exhaustive"),
    (950, Fx, "promise_impure promise_pure promise_semipure"),
    (950, Fx, "require_det require_semidet require_multi require_nondet"),
    (950, Fx, "require_cc_multi require_cc_nondet require_erroneous require_failure"),
    (920, Xfy, "<= <=> =>"),
    (900, Fy, r"\+ not ~"),
    (900, Xfx, "when"),
    (800, Fx, "func pred"),
    (800, Fy, "impure semipure"),
    (740, Xfy, "or"),
    (720, Xfy, "and"),
    (701, Xfx, "is"),
    (700, Xfx, r"< = =.. =:= =< == =\= > >= @< @=< @> @>= \= \== ~="),
    (650, Xfx, ":= =^"),
    (550, Xfx, ".."),
    (500, Xfx, "for"),
    (500, Xfy, "++"),
    (500, Yfx, r"+ - -- /\ \/"),
    (500, Fx, "+"),
    (400, Yfx, "* / // << <<u >> >>u div"),
    (400, Xfx, "mod rem"),
    (200, Xfy, "**"),
    (200, Fx, r"- \"),
    (120, Yfx, ":"),
    (100, Fx, "^ event"),
    (99, Xfy, "^"),
    (90, Xfx, "@"),
    (40, Fx, "! !. !:"),
    (10, Yfx, "."),
];

/// The dialect's operators. A later definition replaces an earlier one.
pub(super) fn operators(dialect: Dialect) -> impl Iterator<Item = Operator> {
    let tables: &[Table] = match dialect {
        Dialect::Swi => &[ISO, SWI],
        Dialect::Mlp => &[ISO, SWI, MLP],
        Dialect::Iso => &[ISO],
        Dialect::Gnu => &[ISO, GNU],
        Dialect::Sicstus => &[ISO, SICSTUS],
        Dialect::Scryer => &[ISO, SCRYER],
        Dialect::Mercury => &[MERCURY],
        Dialect::Xsb => &[ISO, XSB],
    };
    tables.iter().copied().flatten().flat_map(|&(priority, specifier, names)| {
        names.split(' ').map(move |name| Operator::new(priority, specifier, Symbol::new(name)))
    })
}
