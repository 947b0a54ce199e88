//! Files as people save them.

use hornflow_syntax::{DecodeError, Dialect, Source, read};

use crate::clauses;

const TEXT: &str = "% Größe\np('é\nè', 0'\n, \"x\\\ny\").\nq.\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[track_caller]
fn decode(bytes: Vec<u8>) -> Source {
    let source = Source::decode(bytes.clone()).unwrap();
    assert_eq!(source.encode(source.text()).unwrap(), bytes);
    source
}

#[test]
fn every_way_of_saving_reads_the_same_and_is_restored() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = TEXT.replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        let mut files = vec![latin1(&text)];
        for text in [text, marked] {
            files.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]);
            files.push(text.into_bytes());
        }
        for bytes in files {
            let source = decode(bytes);
            assert_eq!(clauses(&read(&source, Dialect::Swi)), [r#"p('é\nè',10,"xy")"#, "q"]);
            assert_eq!(source.line(source.text().find('q').unwrap() as u32), 6);
        }
    }
}

#[test]
fn a_directive_overrides_the_guess() {
    let text = |header: &str| decode(format!("{header}\né.").into_bytes()).text().to_owned();
    assert!(text(":- encoding(iso_latin_1).").ends_with("Ã©."));
    assert!(text("% :- encoding(iso_latin_1).").ends_with("\né."));
}

#[test]
fn a_stray_byte_does_not_spoil_utf8() {
    let source = decode([b"% caf\xe9\n", "цена.".as_bytes()].concat());
    assert_eq!(clauses(&read(&source, Dialect::Swi)), ["цена"]);
}

#[test]
fn a_stray_zero_makes_no_binary_file() {
    assert_eq!(clauses(&read(&decode(b"% \0\np.".to_vec()), Dialect::Swi)), ["p"]);
}

#[test]
fn latin1_refuses_what_it_cannot_hold() {
    let error = decode(latin1("é.")).encode("→").unwrap_err();
    assert!(error.to_string().contains("U+2192"));
}

#[test]
fn binary_files_are_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<_> = (0..4096).map(|_| random.u8(1..)).collect();
    for bytes in
        [b"\x7fELF\x02\x01\x01\0\0\0\0\0".to_vec(), vec![0; 100], noise, b"\xff\xfea".to_vec()]
    {
        assert_eq!(Source::decode(bytes).unwrap_err(), DecodeError::Binary);
    }
    assert_eq!(decode(Vec::new()).text(), "");
}
