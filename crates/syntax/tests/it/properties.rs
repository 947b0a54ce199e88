//! Seeded properties of reading and writing.

use fastrand::Rng;
use hornflow_syntax::{Dialect, Notation, Operator, Operators, Source, Specifier, Symbol, Term};
use hornflow_syntax::{quote_atom, quote_string, read, read_term, read_term_with};

const DIALECTS: [Dialect; 7] = {
    use Dialect::*;
    [Swi, Iso, Gnu, Sicstus, Scryer, Mlp, Mercury]
};

/// A term as written with as few parentheses as its operators allow, and in canonical form.
struct Sample {
    written: String,
    canonical: String,
    priority: u16,
}

impl Sample {
    fn random(random: &mut Rng, operators: &[Operator], depth: u32) -> Sample {
        let plain = |written, canonical| Sample { written, canonical, priority: 0 };
        if depth == 0 || random.u8(..5) == 0 {
            let leaf = random.choice(["a", "X", "-1", "2.5", "\"s\"", "[]", "'A b'"]).unwrap();
            return plain(leaf.into(), leaf.into());
        }
        let [left, right] = [(); 2].map(|()| Sample::random(random, operators, depth - 1));
        let layout = random.choice([" ", "\n", " /* c */ ", " % c\n"]).unwrap();
        let (first, second) = (&left.canonical, &right.canonical);
        let Some(&operator) = operators.get(random.usize(..operators.len() + 4)) else {
            let (open, close) = random.choice([("f(", ")"), ("[x,", "]")]).unwrap();
            let written =
                format!("{open}{},{layout}{}{close}", left.within(999), right.within(999));
            return plain(written, format!("{open}{first},{second}{close}"));
        };
        let (name, (before, after)) = (operator.name(), operator.operand_priorities());
        let (written, arguments) = match operator.specifier() {
            Specifier::Fx | Specifier::Fy => {
                (format!("{name}{layout}{}", left.within(after)), first.clone())
            }
            Specifier::Xf | Specifier::Yf => {
                (format!("{}{layout}{name}", left.within(before)), first.clone())
            }
            _ => (
                format!("{} {name}{layout}{}", left.within(before), right.within(after)),
                format!("{first},{second}"),
            ),
        };
        Sample { written, canonical: format!("{name}({arguments})"), priority: operator.priority() }
    }

    fn within(&self, priority: u16) -> String {
        if self.priority > priority { format!("({})", self.written) } else { self.written.clone() }
    }
}

fn subterms(root: Term<'_>) -> Vec<Term<'_>> {
    let (mut all, mut next) = (vec![root], 0);
    while let Some(&term) = all.get(next) {
        all.extend(term.args());
        next += 1;
    }
    all
}

#[test]
fn any_operator_term_reads_back_and_so_does_the_text_of_each_part() {
    use Specifier::*;
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        // Each specifier has priorities of its own: at an equal one, `fy a yf` has two readings.
        let specifiers = (1..).zip([Xfx, Xfy, Yfx, Fx, Fy, Xf, Yf]).cycle();
        let defined: Vec<_> = (0..14)
            .zip(specifiers)
            .map(|(index, (offset, specifier))| {
                let priority = 200 * random.u16(..6) + offset;
                Operator::new(priority, specifier, Symbol::new(&format!("op{index}")))
            })
            .collect();
        let mut operators = Operators::new(Dialect::Swi);
        operators.extend(defined.iter().copied());
        let read = |text: &str| match read_term_with(text, Dialect::Swi, &operators) {
            Ok(term) => term,
            Err(error) => panic!("{text}: {error:?}"),
        };

        let Sample { written, canonical, .. } = Sample::random(&mut random, &defined, 5);
        let term = read(&written);
        assert_eq!(term.term().to_string(), canonical, "{written}");
        assert_eq!(read(&canonical).term().to_string(), canonical);
        for part in subterms(term.term()) {
            for span in [part.span(), part.outer_span()] {
                // The later cells of a list have no text of their own.
                let text = &written[span.range()];
                if part.notation() != Notation::List
                    || text.starts_with("[x,") && part.arg(0).is("x", 0)
                {
                    assert_eq!(read(text).term().to_string(), part.to_string());
                }
            }
        }
    }
}

#[test]
fn any_text_survives_quoting() {
    let alphabet: Vec<_> =
        "aZ_0 .,|'\"`\\/*%[]{}!;\n\r\t\0\x7féΩ東≤²\u{a0}\u{202e}🗼".chars().collect();
    let mut random = Rng::with_seed(2);
    for _ in 0..5000 {
        let text: String =
            (0..random.u8(..5)).map(|_| *random.choice(&alphabet).unwrap()).collect();
        for quoted in [quote_atom(&text).into_owned(), quote_string(&text)] {
            let term = read_term(&format!("f({quoted})"), Dialect::Swi).unwrap();
            assert_eq!(term.term().arg(0).name().as_str(), text, "{quoted}");
        }
    }
}

#[test]
fn any_jumble_gives_ordered_spans_inside_the_text() {
    const PIECES: &str = "a X _ f( ( ) [ ] { } {| || |} , | . .\n ' \" ` \\ 0' 0x 1 1. e r _{ : - :- = \\+ \
        % /* */ \n \r\n \t é Ω ≤ ² ٣ \u{a0} \x01 \x1a ! !. $ # #! some `f` <<u dynamic \\x \\u 16'";
    let pieces: Vec<_> = PIECES.split(' ').chain([" "; 8]).chain([".\n"; 4]).collect();
    let mut random = Rng::with_seed(3);
    let mut clauses = 0;
    for _ in 0..30_000 {
        let text: String = (0..random.u8(..24)).map(|_| *random.choice(&pieces).unwrap()).collect();
        let document = read(&Source::new(&*text), random.choice(DIALECTS).unwrap());
        let mut spans: Vec<_> = document.clauses().iter().map(|clause| clause.span()).collect();
        spans.extend(document.errors().iter().map(|error| error.skipped()));
        spans.sort();
        for spans in [&spans[..], document.comments()] {
            assert!(spans.iter().all(|span| text.get(span.range()).is_some()), "{text:?}");
            assert!(spans.windows(2).all(|pair| pair[0].end() <= pair[1].start()), "{text:?}");
        }
        for error in document.errors() {
            assert!(text.get(error.diagnostic().span().range()).is_some(), "{text:?}");
        }
        for clause in document.clauses() {
            clauses += 1;
            for term in subterms(document.terms().get(clause.root())) {
                assert!(clause.span().contains(term.outer_span()), "{text:?}");
                assert!(term.args().all(|it| term.span().contains(it.outer_span())), "{text:?}");
            }
        }
    }
    assert!(clauses > 1000, "only {clauses} clauses were valid");
}

#[test]
fn any_bytes_that_decode_are_restored() {
    let pieces: [&[u8]; 10] = [
        b"a",
        b"a\0",
        b"\r",
        b"\n",
        b"\xe9",
        b"\xc3\xa9",
        b"\xff\xfe",
        b"\xef\xbb\xbf",
        b"\xd8",
        b"\xf4\x8f\xb7\xa9",
    ];
    let mut random = Rng::with_seed(4);
    let mut decoded = 0;
    for _ in 0..10_000 {
        let bytes: Vec<u8> =
            (0..random.u8(..8)).flat_map(|_| random.choice(pieces).unwrap()).copied().collect();
        if let Ok(source) = Source::decode(bytes.clone()) {
            decoded += 1;
            assert_eq!(source.encode(source.text()).unwrap(), bytes);
        }
    }
    assert!(decoded > 5000);
}

#[test]
fn a_name_is_one_symbol_wherever_it_stands() {
    for length in 1..40 {
        let name = "a".repeat(length);
        let term = read_term(&format!("f({name},'{name}',{name})"), Dialect::Swi).unwrap();
        assert!(term.term().args().all(|it| it.name() == Symbol::new(&name)));
        assert_eq!(Symbol::new(&name).as_str(), name);
        assert_ne!(Symbol::new(&name), Symbol::new(&format!("{name}\0")));
    }
}

#[test]
fn threads_agree_on_symbols() {
    let intern = || (0..20_000).map(|index| Symbol::new(&format!("s{index}"))).collect::<Vec<_>>();
    let others = std::thread::spawn(intern);
    let symbols = intern();
    assert_eq!(symbols, others.join().unwrap());
    assert!((0..).zip(symbols).all(|(index, symbol)| symbol.as_str() == format!("s{index}")));
}
