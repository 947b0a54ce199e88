//! Random flat programs, with one atom on each line.

use std::fmt::Write;

use fastrand::Rng;

/// Predicate `n` is named `pn`. Its inputs come first, and its arguments are the first variables.
pub struct Predicate {
    pub inputs: usize,
    pub outputs: usize,
    pub clauses: Vec<Vec<Atom>>,
}

pub struct Atom {
    /// None for a unification.
    pub callee: Option<usize>,
    pub reads: Vec<usize>,
    pub binds: Vec<usize>,
    text: String,
}

pub fn program(rng: &mut Rng) -> Vec<Predicate> {
    let shapes: Vec<_> = (0..rng.usize(2..6)).map(|_| (rng.usize(1..4), rng.usize(1..3))).collect();
    let predicate = |&(inputs, outputs): &(usize, usize)| {
        let clauses = (0..rng.usize(1..3)).map(|_| clause(rng, inputs, outputs, &shapes)).collect();
        Predicate { inputs, outputs, clauses }
    };
    shapes.iter().map(predicate).collect()
}

fn clause(rng: &mut Rng, inputs: usize, outputs: usize, shapes: &[(usize, usize)]) -> Vec<Atom> {
    let (mut bound, mut next) = (Vec::from_iter(0..inputs), inputs + outputs);
    let mut atoms = Vec::new();
    for _ in 0..rng.usize(0..5) {
        let (kind, callee) = (rng.usize(0..6), rng.usize(0..shapes.len()));
        let (reads, binds) =
            [(1, 2), (2, 1), (0, 1), (2, 0)].get(kind).copied().unwrap_or(shapes[callee]);
        let reads: Vec<_> = (0..reads).map(|_| bound[rng.usize(0..bound.len())]).collect();
        let binds = Vec::from_iter(next..next + binds);
        let text = match kind {
            0 => format!("{} => f({})", names(&reads), names(&binds)),
            1 => format!("{} <= f({})", names(&binds), names(&reads)),
            2 => format!("{} <= nil", names(&binds)),
            3 => format!("V{} <-> V{}", reads[0], reads[1]),
            _ => format!("p{callee}({}, {})", names(&reads), names(&binds)),
        };
        next += binds.len();
        bound.extend(&binds);
        atoms.push(Atom { callee: (kind > 3).then_some(callee), reads, binds, text });
    }
    for output in inputs..inputs + outputs {
        let value = bound[rng.usize(bound.len() / 2..bound.len())];
        let text = format!("V{output} := V{value}");
        atoms.push(Atom { callee: None, reads: vec![value], binds: vec![output], text });
    }
    atoms
}

fn names(variables: &[usize]) -> String {
    variables.iter().map(|variable| format!("V{variable}")).collect::<Vec<_>>().join(", ")
}

/// Atoms are the lines that are indented, by four spaces.
pub fn text(program: &[Predicate]) -> String {
    let mut text = String::new();
    for (number, predicate) in program.iter().enumerate() {
        let modes = [vec!["in"; predicate.inputs], vec!["out"; predicate.outputs]].concat();
        writeln!(text, ":- mode p{number}({}).", modes.join(", ")).unwrap();
        for atoms in &predicate.clauses {
            let body: Vec<_> = atoms.iter().map(|atom| format!("    {}", atom.text)).collect();
            let head = names(&Vec::from_iter(0..modes.len()));
            writeln!(text, "p{number}({head}) :-\n{}.", body.join(",\n")).unwrap();
        }
    }
    text
}
