//! Changes whole terms. A change of bytes mostly makes a syntax error, which tests only the reader.

use fastrand::Rng;
use hornflow_syntax::{Dialect, Source, Span, read};

/// Forms to put in place of a term. `$` is that term, and `?` any other from the text.
#[rustfmt::skip]
const COMMON: &[&str] = &[
    "?", "?", "?", "?", "?", "$, ?", "?, $", "$, $", "X", "Y", "_", "[]", "a", "1", "\"s\"", "[$|?]",
    "f($, ?)", "($ ; ?)", "(? -> $ ; ?)", "($ -> ?)", "\\+ $", "($ = ?)", "call($, ?)", "{$}", "!",
    "true", "fail", "p($, ?)", "($ :- ?)", "($ --> ?)", "(? : $)", "(? ^ $)", "($ / 2)",
];

#[rustfmt::skip]
const PROLOG: &[&str] = &[
    "user:$", "findall(?, $, ?)", "bagof(?, $, ?)", "forall($, ?)", "maplist($, ?, ?)",
    "foldl($, ?, ?, ?)", "catch($, ?, ?)", "phrase($, ?)", "([?]>>$)", "assertz($)", "retract($)",
    "clause($, ?)", "($ =.. ?)", "($ is ?)", "($ => ?)", "($ <= ?)", "($ := ?)", "X.get($)",
    "_{a: $}", "nb_setval(k, $)", "format(\"~@\", [$])", "($ // 1)", "(:- dynamic $)",
    "(:- table $)", "(:- mode $)", "(:- meta_predicate $)", "+", "-", "0", "in", "out",
];

#[rustfmt::skip]
const MERCURY: &[&str] = &[
    "!S", "!.S", "!:S", "a.$", "(if ? then $ else ?)", "(some [!S] $)", "(all [X] $)", "($ <=> ?)",
    "($ :: in)", "($ :: out)", "(func(?) = $)", "(pred(?::in) is det :- $)", "($ ^ f := ?)",
    "($ @ ?)", "apply($, ?)", "(trace [io(!S)] $)", "(try [] $ then ? catch ? -> ?)", "($ == ?)",
    "(:- pred $)", "(:- func $)", "(:- mode $)", "(:- type $)", "T", "int", "in($)",
];

/// `text` with one term replaced or one clause repeated. None if no clause can be read.
pub fn terms(text: &str, dialect: Dialect, seed: u32) -> Option<String> {
    let mut random = Rng::with_seed(seed.into());
    let source = Source::new(text);
    let document = read(&source, dialect);
    let clause = *random.choice(document.clauses())?;
    let other = *random.choice(document.clauses())?;
    let [own, others] = [clause, other].map(|clause| {
        let (mut spans, mut pending) = (Vec::new(), vec![document.terms().get(clause.root())]);
        while let Some(term) = pending.pop() {
            spans.push(term.outer_span());
            pending.extend(term.args());
        }
        spans
    });
    if random.u8(..12) == 0 {
        return Some(format!("{text}\n{}", source.slice(clause.span())));
    }
    let target: Span = *random.choice(&own)?;
    let forms = match random.bool() {
        true => COMMON,
        false if dialect == Dialect::Mercury => MERCURY,
        false => PROLOG,
    };
    let mut changed = text[..target.range().start].to_owned();
    for letter in random.choice(forms)?.chars() {
        let donors = if random.bool() { &own } else { &others };
        match letter {
            '$' => changed += source.slice(target),
            '?' => changed += source.slice(*random.choice(donors)?),
            _ => changed.push(letter),
        }
    }
    Some(changed + &text[target.range().end..])
}
