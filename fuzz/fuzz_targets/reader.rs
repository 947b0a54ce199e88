//! Any bytes decode and read in every dialect, and what is read can be written and read back.

#![no_main]

use hornflow_syntax::{Dialect, Source, Span, Term, read, read_term};

const DIALECTS: [Dialect; 7] = {
    use Dialect::*;
    [Swi, Iso, Gnu, Sicstus, Scryer, Mlp, Mercury]
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode(bytes.to_vec()) else { return };
    if let Ok(encoded) = source.encode(source.text()) {
        assert_eq!(encoded, bytes, "an unchanged text is saved as it was");
    }
    DIALECTS.into_iter().for_each(|dialect| check(&source, dialect));
});

fn check(source: &Source, dialect: Dialect) {
    let document = read(source, dialect);
    for error in document.errors() {
        locate(source, error.skipped());
        locate(source, error.diagnostic().span());
        assert!(error.to_string().len() < 500, "a message is short: {error}");
    }
    document.comments().iter().for_each(|&comment| locate(source, comment));

    let mut end = 0;
    for clause in document.clauses() {
        assert!(end <= clause.span().start(), "clauses do not overlap");
        end = clause.span().end();
        let root = document.terms().get(clause.root());
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            let span = term.outer_span();
            locate(source, span);
            locate(source, term.span());
            assert!(clause.span().start() <= span.start() && span.end() <= end);
            assert!(term.variable().is_none_or(|variable| variable < clause.variable_count()));
            pending.extend(term.args());
        }
        if dialect == Dialect::Swi {
            reads_back(root);
        }
    }
}

/// Panics unless `span` can be shown to a user.
fn locate(source: &Source, span: Span) {
    source.slice(span);
    source.line_span(source.line(span.start()));
    source.column(span.start());
}

fn reads_back(term: Term<'_>) {
    let text = term.to_string();
    match read_term(&text, Dialect::Swi) {
        Ok(again) => assert_eq!(again.term().to_string(), text),
        Err(error) => panic!("{text} does not read back: {error:?}"),
    }
}
