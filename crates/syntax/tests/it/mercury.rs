//! Mercury's term syntax.

use hornflow_syntax::Dialect::Mercury;

use crate::{assert_reads, clauses, document};

#[test]
fn declarations() {
    assert_reads(
        Mercury,
        &[
            (":- pred p(int::in) is det", ":-(pred(is(p(::(int,in)),det)))"),
            (":- type t ---> a ; b(x :: int)", ":-(type(--->(t,;(a,b(::(x,int))))))"),
            (":- some [T] func f = T => c(T)", ":-(some([T],=>(func(=(f,T)),c(T))))"),
            (":- inst i == (pred is det)", ":-(inst(==(i,is(pred,det))))"),
            (":- import_module a.b.c, d", ":-(import_module(','('.'('.'(a,b),c),d)))"),
        ],
    );
}

#[test]
fn prefix_operators_with_two_operands() {
    assert_reads(
        Mercury,
        &[
            ("some [X] p(X), q", "','(some([X],p(X)),q)"),
            ("all [X] not some [Y] (a, b)", "all([X],not(some([Y],','(a,b))))"),
            ("trace [io(!IO)] X = 1", "trace([io(!(IO))],=(X,1))"),
            ("f(all, some)", "f(all,some)"),
        ],
    );
}

#[test]
fn goals_and_expressions() {
    assert_reads(
        Mercury,
        &[
            ("if a then b else if c then d else e", "else(if(then(a,b)),else(if(then(c,d)),e))"),
            ("!:S = !.S ^ f := 1", "=('!:'(S),:=(^('!.'(S),f),1))"),
            ("F(A)(B) + (G)(C)", "+(''(''(F,A),B),''(G,C))"),
            ("{a, b ; c, d}", "{}(;(','(a,b),','(c,d)))"),
            ("{a, b} - {a} - {}", "-(-({}(a,b),{}(a)),{})"),
            ("int.(A - B) + list.map(F, L)", "+('.'(int,-(A,B)),'.'(list,map(F,L)))"),
            ("a ++ b + c", "++(a,+(b,c))"),
            ("A <<u 1 + B <<up", "+('<<u'(A,1),<<(B,up))"),
        ],
    );
}

#[test]
fn backquoted_operators() {
    assert_reads(
        Mercury,
        &[
            ("A `f` B `g` C + D", "+(g(f(A,B),C),D)"),
            ("A `m.n.f` B", "'.'('.'(m,n),f(A,B))"),
            ("A `F` B", "''(F,A,B)"),
            ("1 `..` 2", "..(1,2)"),
            ("1 `list...` 2", "'.'(list,..(1,2))"),
        ],
    );
}

#[test]
fn literals() {
    assert_reads(
        Mercury,
        &[
            ("[1i, 1u, 0xff_u8, -1_i64, 0b_1__0, 1__000]", "[1,1u,255u8,-1i64,2,1000]"),
            ("[1_0.5_0, 1_e1_0, 2e-1]", "[10.5,10000000000.0,0.2]"),
            (r"[0'a, 0'\, 0'', 'x']", "[97,92,39,x]"),
            ("\"a\"\"b\\\n c\"", r#""a\"b c""#),
            ("$pred ++ $module", "++('$pred','$module')"),
        ],
    );
}

#[test]
fn line_directives_are_layout_and_prolog_directives_do_nothing() {
    let text = "#10\na(\n#20\nb).\n/* /* */ end_of_file.\n:- op(700, xfx, z).\na z b.";
    let document = document(text, Mercury);
    assert_eq!(clauses(&document), ["a(b)", "end_of_file", ":-(op(700,xfx,z))"]);
    assert_eq!(document.errors().len(), 1);
}
