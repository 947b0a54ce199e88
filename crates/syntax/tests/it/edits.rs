//! Byte edits.

use hornflow_syntax::{Edit, EditError, Editor, Span, apply_edits};

fn edit(start: u32, end: u32, text: &str) -> Edit {
    Edit::new(Span::new(start, end), text)
}

#[test]
fn edits_apply_in_any_order_and_may_touch() {
    let edits =
        [edit(3, 4, ""), edit(1, 3, "X"), edit(1, 1, "<"), edit(1, 1, ">"), edit(5, 5, "!")];
    assert_eq!(apply_edits("abcde", &edits).unwrap(), "a<>Xe!");
}

#[test]
fn faulty_edits_are_refused() {
    let overlap = EditError::Overlap(Span::new(0, 2), Span::new(1, 3));
    assert_eq!(apply_edits("abc", &[edit(1, 3, ""), edit(0, 2, "")]), Err(overlap));
    for faulty in [edit(0, 1, ""), edit(2, 9, ""), edit(2, 0, "")] {
        let expected = EditError::BadSpan(faulty.span());
        assert_eq!(apply_edits("é", &[faulty]), Err(expected));
    }
}

/// The span of the first `part` of `text`.
fn find(text: &str, part: &str) -> Span {
    let start = text.find(part).unwrap() as u32;
    Span::new(start, start + part.len() as u32)
}

/// `text` after some changes, which must be the same as edits and as a text.
#[track_caller]
fn edited(text: &str, change: impl Fn(&mut Editor<'_>, &dyn Fn(&str) -> Span)) -> String {
    let mut editor = Editor::new(text);
    change(&mut editor, &|part| find(text, part));
    let whole = editor.clone().into_text(Span::new(0, text.len() as u32)).unwrap();
    assert_eq!(apply_edits(text, &editor.into_edits().unwrap()).unwrap(), whole);
    whole
}

fn swap(editor: &mut Editor<'_>, one: Span, other: Span) {
    editor.copy(one, other);
    editor.copy(other, one);
}

#[test]
fn moved_text_takes_its_changes_along_and_leaves_insertions_at_its_ends() {
    let moved = edited("p(q(a, b), c)", |editor, at| {
        swap(editor, at("q(a, b)"), at("c"));
        swap(editor, at("a"), at("b"));
        editor.replace(at("q"), "r");
        editor.wrap(at("c"), "[X]>>", "(X)");
        editor.replace(at("c"), "d");
        editor.insert(at("q").start(), "first, ");
        editor.insert(at("c").end(), ", last");
    });
    assert_eq!(moved, "p(first, [X]>>d(X), r(b, a), last)");
}

#[test]
fn lines_are_added_and_deleted() {
    let text = edited("a.\nb(x).\nc.", |editor, at| {
        editor.insert(0, "% one\n");
        editor.insert(0, "% two\n");
        editor.replace(at("x"), "lost");
        editor.replace(at("b(x).\n"), "");
        editor.insert(at("c.").end(), "\n");
        editor.copy(at("a.\n"), Span::new(11, 11));
    });
    assert_eq!(text, "% one\n% two\na.\nc.\na.\n");
}

#[test]
fn the_later_change_of_a_span_is_the_outer() {
    let text = edited("a", |editor, at| {
        editor.replace(at("a"), "b");
        editor.wrap(at("a"), "f(", ")");
        editor.replace(at("a"), "c");
        editor.wrap(at("a"), "g(", ")");
    });
    assert_eq!(text, "g(f(c))");
}

#[test]
fn tokens_stay_apart_and_a_functor_keeps_its_bracket() {
    let swapped = |text, one, other| edited(text, |editor, at| swap(editor, at(one), at(other)));
    assert_eq!(swapped("-1=x", "-1", "x"), "x= -1");
    assert_eq!(swapped("[a]mod b", "[a]", "b"), "b mod [a]");
    assert_eq!(swapped("(a) is[b]", "(a)", "[b]"), "[b] is (a)");
    assert_eq!(edited("a/**/b", |editor, at| editor.replace(at("/**/"), "")), "a b");
    assert_eq!(edited("p(a)", |editor, at| editor.replace(at("p"), "'Q'")), "'Q'(a)");
    assert_eq!(edited("p.", |editor, at| editor.insert(at("p").end(), "(a)")), "p(a).");
}

#[test]
fn edits_hold_only_what_changes() {
    let text = "p(a, a, f(b))";
    let mut editor = Editor::new(text);
    swap(&mut editor, Span::new(2, 3), Span::new(5, 6));
    editor.wrap(find(text, "f(b)"), "[", "]");
    editor.replace(find(text, "b"), "c");
    assert_eq!(
        editor.into_edits().unwrap(),
        [edit(8, 8, "["), edit(10, 11, "c"), edit(12, 12, "]")]
    );
}

#[test]
fn changes_that_do_not_nest_are_refused() {
    let copied = |from, to| {
        let mut editor = Editor::new("abcd");
        editor.copy(from, to);
        editor.into_edits().unwrap_err()
    };
    let (left, right, inner) = (Span::new(0, 3), Span::new(2, 4), Span::new(1, 2));
    assert_eq!(copied(left, right), EditError::Overlap(left, right));
    assert_eq!(copied(left, inner), EditError::Overlap(left, inner));
    assert_eq!(copied(Span::new(4, 5), left), EditError::BadSpan(Span::new(4, 5)));
}

#[test]
fn moves_nest_to_any_depth() {
    const DEPTH: u32 = 100_000;
    let nest =
        |open: &str, close: &str| open.repeat(DEPTH as usize) + "x" + &close.repeat(DEPTH as usize);
    let text = nest("(", ",y)");
    let moved = edited(&text, |editor, _| {
        for level in 1..=DEPTH {
            let comma = text.len() as u32 - 3 * level;
            swap(editor, Span::new(level, comma), Span::new(comma + 1, comma + 2));
        }
    });
    assert!(moved == nest("(y,", ")"));
}
