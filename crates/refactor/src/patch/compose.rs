//! Two rounds of edits as one.

use hornflow_syntax::{Edit, Span};

/// The edits of `old` that make what `second` makes of `middle`, which `first` made of `old`.
/// Each list is in text order.
pub(crate) fn compose(old: &str, first: &[Edit], middle: &str, second: &[Edit]) -> Vec<Edit> {
    let growth = |edit: &Edit| edit.text().len() as isize - edit.span().range().len() as isize;
    let (mut first, mut second) = (first.iter().peekable(), second.iter().peekable());
    // `grown` turns an offset of `old`, after the edits of `first` so far, into one of `middle`.
    let (mut composed, mut grown) = (Vec::new(), 0);
    let in_middle = |edit: &Edit, grown| edit.span().range().start.saturating_add_signed(grown);
    loop {
        let starts = [
            first.peek().map(|edit| in_middle(edit, grown)),
            second.peek().map(|edit| edit.span().range().start),
        ];
        let Some(start) = starts.into_iter().flatten().min() else { return composed };
        let old_start = start.saturating_add_signed(-grown);
        let (mut text, mut copied, mut end) = (String::new(), start, start);
        loop {
            if let Some(edit) = first.next_if(|edit| in_middle(edit, grown) <= end) {
                end = end.max(in_middle(edit, grown) + edit.text().len());
                grown += growth(edit);
            } else if let Some(edit) = second.next_if(|edit| edit.span().range().start <= end) {
                let range = edit.span().range();
                text.extend([&middle[copied..range.start], edit.text()]);
                (copied, end) = (range.end, end.max(range.end));
            } else {
                break;
            }
        }
        text += &middle[copied..end];
        let span = Span::new(old_start as u32, end.saturating_add_signed(-grown) as u32);
        if old[span.range()] != text {
            composed.push(Edit::new(span, text));
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use hornflow_syntax::apply_edits;

    use super::*;

    fn random_edits(rng: &mut Rng, text: &str) -> Vec<Edit> {
        let mut ends: Vec<u32> = (0..8).map(|_| rng.u32(..=text.len() as u32)).collect();
        ends.sort_unstable();
        let edit = |pair: &[u32]| {
            let text: String = (0..rng.usize(..4)).map(|_| rng.uppercase()).collect();
            Edit::new(Span::new(pair[0], pair[1]), text)
        };
        ends.chunks(2).map(edit).collect()
    }

    #[test]
    fn composed_edits_make_the_text_of_both_rounds() {
        let old = "abcdefghijklmnopqrstuvwxyz";
        for seed in 0..500 {
            let mut rng = Rng::with_seed(seed);
            let first = random_edits(&mut rng, old);
            let middle = apply_edits(old, &first).unwrap();
            let second = random_edits(&mut rng, &middle);
            let composed = compose(old, &first, &middle, &second);
            assert_eq!(apply_edits(old, &composed), apply_edits(&middle, &second), "seed {seed}");
        }
    }
}
