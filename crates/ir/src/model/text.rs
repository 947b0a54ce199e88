//! Terms of the IR as text that reads back: quoted, with lists but without operators.

use std::sync::LazyLock;

use hornflow_syntax::{Dialect, Operators, Symbol, TermKind, quote_atom, quote_string};

use crate::model::definition::{Definition, Expr};
use crate::model::flat::Functor;

static OPERATORS: LazyLock<Operators> = LazyLock::new(|| Operators::new(Dialect::Mlp));

impl Expr {
    #[inline]
    pub fn functor(&self) -> Functor {
        Functor { name: self.name, arity: self.arity, kind: self.kind }
    }
}

impl Functor {
    #[inline]
    pub fn is_list_cell(self) -> bool {
        self.arity == 2 && self.name == Symbol::LIST_CELL
    }
}

impl Definition {
    /// Appends one of its terms, fit to be an operand.
    pub fn write_term(&self, term: &Expr, out: &mut String) {
        write_term(term, |term| (term.functor(), self.exprs(term.args())), out);
    }
}

/// Appends an atom, fit to be an operand.
pub fn write_atom(name: Symbol, out: &mut String) {
    let is_operator =
        OPERATORS.prefix(name).or(OPERATORS.infix(name)).or(OPERATORS.postfix(name)).is_some();
    out.extend(is_operator.then_some('('));
    out.push_str(&quote_atom(name.as_str()));
    out.extend(is_operator.then_some(')'));
}

/// Appends a term of any depth, fit to be an operand. `view` gives a term's functor and arguments.
pub(crate) fn write_term<'t, T>(
    root: &'t T,
    view: impl Fn(&'t T) -> (Functor, &'t [T]),
    out: &mut String,
) {
    enum Task<'t, T> {
        Term(&'t T),
        /// The rest of a list that has begun.
        Tail(&'t T),
        Mark(char),
    }
    let mut tasks = vec![Task::Term(root)];
    while let Some(task) = tasks.pop() {
        let (term, is_tail) = match task {
            Task::Term(term) => (term, false),
            Task::Tail(term) => (term, true),
            Task::Mark(mark) => {
                out.push(mark);
                continue;
            }
        };
        let (functor, args) = view(term);
        let name = functor.name.as_str();
        match functor.kind {
            _ if functor.is_list_cell() => {
                out.push(if is_tail { ',' } else { '[' });
                tasks.extend([Task::Tail(&args[1]), Task::Term(&args[0])]);
            }
            TermKind::EmptyList if is_tail => out.push(']'),
            _ if is_tail => {
                out.push('|');
                tasks.extend([Task::Mark(']'), Task::Term(term)]);
            }
            TermKind::Compound => {
                out.push_str(&quote_atom(name));
                out.push('(');
                tasks.push(Task::Mark(')'));
                for (index, arg) in args.iter().enumerate().rev() {
                    tasks.push(Task::Term(arg));
                    tasks.extend((index > 0).then_some(Task::Mark(',')));
                }
            }
            TermKind::Atom if tasks.is_empty() => write_atom(functor.name, out),
            TermKind::Atom => out.push_str(&quote_atom(name)),
            TermKind::String => out.push_str(&quote_string(name)),
            _ => out.push_str(name),
        }
    }
}

/// The runs of letters and digits in `text`, and those of symbol characters, with their offsets.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let class = |c: char| match c {
        _ if c.is_alphanumeric() || c == '_' => Some(true),
        _ if c.is_whitespace() || "()[]{},|'\"`%".contains(c) => None,
        _ => Some(false),
    };
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + text[at..].find(|c| class(c).is_some())?;
        let kind = text[start..].chars().next().and_then(class);
        at = text[start..].find(|c| class(c) != kind).map_or(text.len(), |length| start + length);
        Some((start, &text[start..at]))
    })
}
