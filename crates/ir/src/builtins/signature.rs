//! Where a predicate puts the terms that it is handed, written like a polymorphic type.
//!
//! | in `{…}`, one for each argument | is |
//! |---|---|
//! | `a` | a term that is the same as the other `a`s |
//! | `_` | a term that goes nowhere, or that comes from no other argument |
//! | `[a]` | a list of them |
//! | `name(a,b)`, `a-b` | a term with them as its arguments. The name may stand for a library's own structure |
//! | `(a,b)` | a closure that is supplied with them |
//! | `?a`, `*a` | a term with one as some argument, or anywhere inside it |
//! | `a&?b` | a term that is both |

use hornflow_syntax::Symbol;
use smallvec::SmallVec;

/// One step from a term to a part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// An argument of a term with this name and arity.
    Argument {
        name: Symbol,
        arity: u32,
        position: u32,
    },
    AnyArgument,
    /// An element of a list.
    Element,
    /// One of the `count` arguments that a closure is supplied with.
    Supplied {
        count: u8,
        position: u8,
    },
    /// The term or any part of it, at any depth. Only inside a search may one step follow it.
    Anywhere,
}

/// The way from a term to a part of it.
pub type Path = SmallVec<[Part; 3]>;

/// One place where a signature names a term.
#[derive(Debug)]
pub struct Occurrence {
    pub letter: u8,
    pub position: usize,
    pub path: Path,
}

/// The occurrences in the text between a signature's braces.
pub(super) fn parse(text: &str, arity: u32) -> Option<Box<[Occurrence]>> {
    let args = if text == "*" { vec!["*a"; arity as usize] } else { split(text, b',') };
    let mut found = Vec::new();
    for (position, arg) in args.iter().enumerate() {
        collect(arg, position, Path::new(), &mut found)?;
    }
    (args.len() == arity as usize).then(|| found.into())
}

fn collect(text: &str, position: usize, mut path: Path, found: &mut Vec<Occurrence>) -> Option<()> {
    if let [one, other] = split(text, b'&')[..] {
        collect(one, position, path.clone(), found)?;
        return collect(other, position, path, found);
    }
    let (name, args) = match (text.as_bytes(), split(text, b'-')) {
        (_, pair) if pair.len() == 2 => ("-", pair),
        (b"_", _) => return Some(()),
        (&[letter], _) => {
            found.push(Occurrence { letter, position, path });
            return Some(());
        }
        (&[mark @ (b'[' | b'?' | b'*'), ..], _) => {
            let (part, inner) = match mark {
                b'[' => (Part::Element, text[1..].strip_suffix(']')?),
                b'?' => (Part::AnyArgument, &text[1..]),
                _ => (Part::Anywhere, &text[1..]),
            };
            path.push(part);
            return collect(inner, position, path, found);
        }
        _ => {
            text.strip_suffix(')')?.split_once('(').map(|(name, args)| (name, split(args, b',')))?
        }
    };
    for (at, arg) in (0..).zip(&args) {
        let part = match name {
            "" => Part::Supplied { count: args.len() as u8, position: at as u8 },
            _ => Part::Argument { name: Symbol::new(name), arity: args.len() as u32, position: at },
        };
        collect(arg, position, path.iter().copied().chain([part]).collect(), found)?;
    }
    Some(())
}

/// Splits a text at each mark that is outside all brackets.
fn split(text: &str, mark: u8) -> Vec<&str> {
    let mut depth = 0;
    let is_mark = |letter: char| {
        depth += i32::from(matches!(letter, '(' | '[')) - i32::from(matches!(letter, ')' | ']'));
        depth == 0 && letter == char::from(mark)
    };
    text.split(is_mark).collect()
}
