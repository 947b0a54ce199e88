//! Byte edits.

use hornflow_syntax::{Edit, EditError, Span, apply_edits};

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
