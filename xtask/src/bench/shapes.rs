//! Programs that are hard on the analysis.

use std::fs::File;
use std::io::{BufWriter, Result, Write};
use std::path::Path;

/// Writes the program of a size.
#[derive(Clone, Copy)]
pub enum Shape {
    Text(fn(&mut dyn Write, usize) -> Result<()>),
    Files(fn(&Path, usize) -> Result<()>),
}

use Shape::{Files, Text};

/// Each with its name, its full size, and the commands that are measured on it.
pub const ALL: [(&str, Shape, usize, &[&str]); 17] = [
    ("chain", Text(chain), 100_000, &["profile"]),
    ("diamond", Text(diamond), 20_000, &["profile"]),
    ("copies", Text(copies), 100_000, &["profile"]),
    ("facts", Text(facts), 1_000_000, &["profile", "check"]),
    ("facts", Text(facts), 10_000_000, &["profile"]),
    ("ring", Text(ring), 10_000, &["profile", "check"]),
    ("choices", Text(choices), 10_000, &["profile", "check"]),
    ("body", Text(body), 50_000, &["profile", "check"]),
    ("long_list", Text(long_list), 1_000_000, &["profile", "check"]),
    ("reexports", Files(reexports), 2_000, &["profile", "check"]),
    ("packs", Files(packs), 300, &["check"]),
    ("exports", Text(exports), 20_000, &["annotate"]),
    ("joined_names", Text(joined_names), 20_000, &["normalize"]),
    ("groupings", Text(groupings), 10_000, &["normalize"]),
    ("relays", Text(relays), 5_000, &["normalize"]),
    ("wide", Text(wide), 500, &["explain --format text", "explain", "report --output -"]),
    ("chain", Text(chain), 20_000, ON_A_CHAIN),
];

const ON_A_CHAIN: &[&str] = &[
    "check",
    "explain",
    "graph",
    "annotate",
    "slice --pred p1000/3 --to 3",
    "taint --source p1000/3:1 --sink p0/3:1",
    "rename --pred p0/3 --to joined",
    "reorder --pred p0/3 --to 2,1,3",
    "add-argument --pred p0/3 --name Depth --value 0",
];

impl Shape {
    /// Streamed, as a child's peak memory starts from this process's own.
    pub fn write(self, folder: &Path, size: usize) -> Result<()> {
        match self {
            Files(write) => write(folder, size),
            Text(write) => {
                let mut file = BufWriter::new(File::create(folder.join("shape.pl"))?);
                write(&mut file, size)?;
                file.flush()
            }
        }
    }
}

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

fn reexports(folder: &Path, size: usize) -> Result<()> {
    (0..size).try_for_each(|own| {
        let mut file = File::create(folder.join(format!("m{own}.pl")))?;
        writeln!(file, ":- module(m{own}, [p{own}/2]).")?;
        match own.checked_sub(1) {
            Some(last) => writeln!(file, ":- reexport(m{last}).\np{own}(X,Y) :- p0(X,Y)."),
            None => writeln!(file, "p0(X,f(X))."),
        }
    })
}

fn packs(folder: &Path, size: usize) -> Result<()> {
    (0..size).try_for_each(|own| {
        let (pack, other) = (folder.join(format!("pack{own}")), own / 2);
        std::fs::create_dir_all(pack.join("prolog"))?;
        std::fs::write(pack.join("pack.pl"), format!("name(pack{own}).\n"))?;
        let mut file = File::create(pack.join(format!("prolog/m{own}.pl")))?;
        writeln!(file, ":- module(m{own}, [p{own}/1]).\n:- use_module(library(m{other})).")?;
        writeln!(file, "p{own}(0).\np{own}(s(X)) :- p{other}(X).")
    })
}

fn exports(out: &mut dyn Write, size: usize) -> Result<()> {
    write!(out, ":- module(shape, [")?;
    separated(out, size, |own, _| format!("p{own}/2"))?;
    writeln!(out, "]).")?;
    (0..size).try_for_each(|own| writeln!(out, "p{own}(X,Y) :- Y is X + {own}."))
}

fn joined_names(out: &mut dyn Write, size: usize) -> Result<()> {
    writeln!(out, ":- module(shape, [run/1]).\nrun(G) :- call(G).")?;
    (0..size).try_for_each(|own| {
        writeln!(out, ":- mode(p{own}(-,+)).\np{own}(Name,X) :- atom_concat(k{own}_,X,Name).")
    })
}

fn groupings(out: &mut dyn Write, size: usize) -> Result<()> {
    write!(out, ":- module(shape, [p/1]).\n:- mode(q(-,+)).\nq(f(X),X).\np(V0) :- ")?;
    separated(out, size, |from, to| format!("setof(X{to},q(X{to},V{from}),V{to})"))?;
    writeln!(out, ".")
}

fn relays(out: &mut dyn Write, size: usize) -> Result<()> {
    writeln!(out, "m0(G,X) :- call(G,X).")?;
    (0..size).try_for_each(|at| {
        let next = at + 1;
        writeln!(out, "m{next}(G,X) :- m{at}(G,X).\np{at}(f(X),X).\nc{at}(Y) :- m{at}(p{at}(Y),1).")
    })
}

fn wide(out: &mut dyn Write, size: usize) -> Result<()> {
    let row = |name: &str, shift: usize| {
        Vec::from_iter((0..size).map(|index| format!("{name}{}", (index + shift) % size))).join(",")
    };
    let (inputs, outputs, turned) = (row("I", 0), row("O", 0), row("I", 1));
    writeln!(out, ":- mode(p(+{}{})).", ",+".repeat(size), ",-".repeat(size))?;
    writeln!(
        out,
        "p([],{inputs},{inputs}).\np([_|T],{inputs},{outputs}) :- p(T,{turned},{outputs})."
    )
}
