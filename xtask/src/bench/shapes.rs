//! Programs that are hard on the analysis.

use std::io::{Result, Write};

/// Writes the program of a size.
pub type Shape = fn(&mut dyn Write, usize) -> Result<()>;

/// Each with its name and its full size.
pub const ALL: [(&str, Shape, usize); 8] = [
    ("chain", chain, 100_000),
    ("diamond", diamond, 20_000),
    ("copies", copies, 100_000),
    ("facts", facts, 1_000_000),
    ("ring", ring, 10_000),
    ("choices", choices, 10_000),
    ("body", body, 50_000),
    ("long_list", long_list, 1_000_000),
];

/// `append/3` under one number, going on under another.
fn append(out: &mut dyn Write, own: usize, next: usize) -> Result<()> {
    writeln!(
        out,
        ":- mode(p{own}(+,+,-)).\np{own}([],Y,Y).\np{own}([E|Es],Y,[E|Zs]) :- p{next}(Es,Y,Zs)."
    )
}

/// Predicates above `append/3`, each with a body that calls the one below.
fn tower(out: &mut dyn Write, size: usize, body: fn(usize) -> String) -> Result<()> {
    append(out, 0, 0)?;
    (1..=size).try_for_each(|level| {
        writeln!(out, ":- mode(p{level}(+,+,-)).\np{level}(X,Y,Z) :- {}.", body(level - 1))
    })
}

fn separated(out: &mut dyn Write, size: usize, item: fn(usize, usize) -> String) -> Result<()> {
    (0..size).try_for_each(|index| {
        write!(out, "{}{}", if index == 0 { "" } else { "," }, item(index, index + 1))
    })
}

fn chain(out: &mut dyn Write, size: usize) -> Result<()> {
    tower(out, size, |below| format!("p{below}(X,Y,Z)"))
}

fn diamond(out: &mut dyn Write, size: usize) -> Result<()> {
    tower(out, size, |below| format!("p{below}(X,Y,T), p{below}(T,Y,Z)"))
}

fn copies(out: &mut dyn Write, size: usize) -> Result<()> {
    (0..size).try_for_each(|copy| append(out, copy, copy))
}

fn ring(out: &mut dyn Write, size: usize) -> Result<()> {
    (0..size).try_for_each(|link| append(out, link, (link + 1) % size))
}

fn facts(out: &mut dyn Write, size: usize) -> Result<()> {
    writeln!(out, ":- mode(p(+,-,-)).")?;
    (0..size).try_for_each(|key| writeln!(out, "p({key},f(a{}),{}).", key % 1000, key * 7 % 1000))
}

fn choices(out: &mut dyn Write, size: usize) -> Result<()> {
    write!(out, ":- mode(p(+,-)).\np(V0,V{size}) :- ")?;
    separated(out, size, |from, to| format!("(V{to} = f(V{from}) ; V{to} = g(V{from}))"))?;
    writeln!(out, ".")
}

fn body(out: &mut dyn Write, size: usize) -> Result<()> {
    write!(out, ":- mode(p(+,-)).\nq(X,X).\np(V0,V{size}) :- ")?;
    separated(out, size, |from, to| format!("q(V{from},V{to})"))?;
    writeln!(out, ".")
}

fn long_list(out: &mut dyn Write, size: usize) -> Result<()> {
    write!(out, "p([")?;
    separated(out, size, |element, _| element.to_string())?;
    writeln!(out, "]).")
}
