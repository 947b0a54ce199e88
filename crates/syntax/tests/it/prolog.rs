//! Prolog's tokens, operators and flags.

use hornflow_syntax::{Dialect, Notation, Operator, Operators, Specifier, Symbol, TermKind};
use hornflow_syntax::{quote_atom, read_term};

use crate::{assert_reads, clauses, document};

#[test]
fn operators_group_by_priority_and_associativity() {
    assert_reads(
        Dialect::Swi,
        &[
            ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
            ("1 - 2 - 3 * 4", "-(-(1,2),*(3,4))"),
            ("a ^ b ^ c", "^(a,^(b,c))"),
            (r"\+ a = b, c", r"','(\+(=(a,b)),c)"),
            ("- a ^ 2", "-(^(a,2))"),
            ("f(a :- b, c | d)", "f(:-(a,b),'|'(c,d))"),
            ("[a :- b, c | d]", "[:-(a,b),c|d]"),
            ("{a, b}", "{}(','(a,b))"),
        ],
    );
}

#[test]
fn a_touching_bracket_opens_arguments_only_where_an_operand_is_due() {
    assert_reads(
        Dialect::Swi,
        &[
            ("-(a, b)", "-(a,b)"),
            ("- (a, b)", "-(','(a,b))"),
            ("p:-(a,b;c)", ":-(p,;(','(a,b),c))"),
            ("X is(1+2)*3", "is(X,*(+(1,2),3))"),
            ("f() + [](a) + {}(b)", "+(+(f(),[](a)),{}(b))"),
        ],
    );
}

#[test]
fn operators_serve_as_atoms() {
    assert_reads(
        Dialect::Swi,
        &[
            ("[-, *, mod, dynamic]", "[-,*,mod,dynamic]"),
            ("- = -", "=(-,-)"),
            ("* * *", "*(*,*)"),
            ("dynamic mod/2", "dynamic(/(mod,2))"),
            ("dynamic/1", "/(dynamic,1)"),
            ("table = X, b", "','(=(table,X),b)"),
            ("'-' - 1", "-(-,1)"),
        ],
    );
}

#[test]
fn numbers_have_one_name_for_each_value() {
    assert_reads(
        Dialect::Swi,
        &[
            ("[-1, - 1, -(1), 1-1, 1 -1, 1- -1, -0]", "[-1,-(1),-(1),-(1,1),-(1,1),-(1,-1),0]"),
            ("[007, 1_000, 1 000, 1_\n 000]", "[7,1000,1000,1000]"),
            ("[0xff, 0o17, 0b11, 36'z, -0x10]", "[255,15,3,35,-16]"),
            ("0x100000000000000000000000000000000", "340282366920938463463374607431768211456"),
            (r"[0'a, 0' , 0''', 0'\n, 0'\x41\, 0'é]", "[97,32,39,10,65,233]"),
            ("[1.50, 1e3, 1.0E+22, 1e-7, -0.0]", "[1.5,1000.0,1.0e22,1.0e-7,-0.0]"),
            ("[1.0Inf, -1.0Inf, 1.5NaN]", "[1.0Inf,-1.0Inf,1.5NaN]"),
            ("[2r4, 4r2, -1r3]", "[1r2,2,-1r3]"),
            ("[٠١٢, ४२.५, ٢r٤]", "[12,42.5,1r2]"),
        ],
    );
}

#[test]
fn escapes_are_resolved() {
    assert_reads(
        Dialect::Swi,
        &[
            (r"'\x41\\102\\u0043\s\e'", r"'ABC \x1B\'"),
            (r#"'it''s "so"'"#, r#"'it\'s "so"'"#),
            ("\"a\\c\n\n   b\"", "\"ab\""),
            ("'a\\\n  b'", "ab"),
            ("'a\\\r\nb\r\nc'", r"'ab\nc'"),
            (r"'C:\\'", r"'C:\\'"),
        ],
    );
}

#[test]
fn dicts_and_quasi_quotations() {
    assert_reads(
        Dialect::Swi,
        &[
            ("point{x: 1, table: -1, 3: a=b}", "point{x : 1,table : -1,3 : =(a,b)}"),
            ("[_{}, #{a: 1}, 'T'{}]", "[_{},'#'{a : 1},'T'{}]"),
            ("D.put(k, 1).k", "'.'('.'(D,put(k,1)),k)"),
            (r"a --> \+{b}", r"-->(a,\+({}(b)))"),
            ("+ ;{}", ";(+,{})"),
            ("{|html(X)|| it's. |}", "{|html(X)|| it's. |}"),
        ],
    );
    let call = read_term("D.k", Dialect::Swi).unwrap();
    assert_eq!(call.term().notation(), Notation::DictCall);
}

#[test]
fn dialects_differ() {
    assert_reads(
        Dialect::Swi,
        &[(r#"f("a", `a`, '[]', '.'(a, b))"#, r#"f("a",[97],'[]','.'(a,b))"#)],
    );
    assert_reads(
        Dialect::Iso,
        &[(r#"f("a", '[]', '.'(a, b), - 1, (|))"#, "f([97],[],[a|b],-1,'|')")],
    );
    assert_reads(Dialect::Gnu, &[("X #= `a b`", "#=(X,'a b')")]);
    assert_reads(Dialect::Scryer, &[(r#""ab""#, "[a,b]")]);
    assert_reads(Dialect::Sicstus, &[("(foreach(X, L) do p(X))", "do(foreach(X,L),p(X))")]);
    assert_reads(
        Dialect::Xsb,
        &[("f(R)(X) :- R(X)", ":-(apply(f(R),X),apply(R,X))"), ("#define A(x) \\\n x\na", "a")],
    );
    assert_reads(Dialect::Swi, &[(r#"["ab"||T, "" || T]"#, "[[97,98|T],T]")]);
    assert_reads(Dialect::Scryer, &[(r#""a"||"b"||T"#, "[a,b|T]")]);
    assert_reads(Dialect::Mlp, &[("p ← X ⇒ a, Y := X", ":-(p,','(=>(X,a),:=(Y,X)))")]);
}

#[test]
fn directives_change_what_follows() {
    let text = r#"
        :- module(m, [op(700, xfx, user:[likes, hates])]).
        a likes b.
        :- op(200, xf, kg), op(100, yf, []).
        3 kg + a[1].
        :- set_prolog_flag(double_quotes, chars), set_prolog_flag(rational_syntax, natural).
        "ab" - 2/4.
        :- set_prolog_flag(character_escapes, false), set_prolog_flag(var_prefix, true).
        '\n' - X - _y.
        :- op(0, xfx, likes).
        a likes b.
    "#;
    let document = document(text, Dialect::Swi);
    let facts: Vec<_> = clauses(&document).into_iter().filter(|it| !it.starts_with(":-")).collect();
    assert_eq!(facts, ["likes(a,b)", "+(kg(3),[]([1],a))", "-([a,b],1r2)", r"-(-('\\n','X'),_y)"]);
    assert_eq!(document.errors().len(), 1);
}

#[test]
fn clauses_end_only_at_a_stop() {
    let text = "#!/bin/swipl\na.%\nX =.. Y.\tb('. ', 0'., 1.5)./* c */d.\nend_of_file.\nnot ' read";
    let document = document(text, Dialect::Swi);
    assert_eq!(clauses(&document), ["a", "=..(X,Y)", "b('. ',46,1.5)", "d"]);
    assert!(document.errors().is_empty());
}

#[test]
fn block_comments_nest_in_swi_prolog_if_they_can() {
    let text = "/* /* */ a. % */\nb.";
    assert_eq!(clauses(&document(text, Dialect::Swi)), ["b"]);
    assert_eq!(clauses(&document(text, Dialect::Iso)), ["a", "b"]);
    assert_eq!(clauses(&document("/* src/*.pl */ a.", Dialect::Swi)), ["a"]);
}

#[test]
fn letters_beyond_ascii_make_atoms_and_variables() {
    let term = read_term("f(été, Été, 東京, xΩ, ≤)", Dialect::Swi).unwrap();
    let variables: Vec<_> = term.term().args().map(|it| it.kind() == TermKind::Variable).collect();
    assert_eq!(variables, [false, true, false, false, false]);
}

#[test]
fn variables_are_numbered_in_order_and_each_underscore_apart() {
    let names: Vec<_> = (0..100).map(|index| format!("V{index}")).collect();
    let names = names.join(",");
    let term = read_term(&format!("f({names},{names},_,_)"), Dialect::Swi).unwrap();
    let numbers: Vec<_> = term.term().args().filter_map(|it| it.variable()).collect();
    assert_eq!(numbers, (0..100).chain(0..102).collect::<Vec<_>>());
    assert_eq!(term.variable_count(), 102);
}

#[test]
fn a_cloned_table_is_independent() {
    let (standard, name) = (Operators::new(Dialect::Swi), Symbol::new("-"));
    let mut changed = standard.clone();
    changed.define(Operator::new(0, Specifier::Xfx, name));
    assert_eq!(changed.infix(name), None);
    assert_eq!(changed.prefix(name), standard.prefix(name));
    assert_eq!(standard.infix(name).map(Operator::operand_priorities), Some((500, 499)));
}

#[test]
fn atoms_are_quoted_only_where_needed() {
    for bare in ["a", "aB_1", "été", "=..", "!", ";", "{}"] {
        assert_eq!(quote_atom(bare), bare);
    }
    for name in ["", "A", "_a", "1", "a b", ".", ",", "|", "[]", "/*"] {
        assert_eq!(quote_atom(name), format!("'{name}'"));
    }
}
