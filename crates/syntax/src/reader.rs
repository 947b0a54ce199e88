//! Reading a text one clause at a time.

mod arena;

use lalrpop_util::ParseError;

use crate::builder::{Builder, Stacks};
use crate::error::Fault;
use crate::grammar::ClauseParser;
use crate::scanner::Scanner;
use crate::token::Tokens;
use crate::{
    DecodeError, Dialect, Flags, Operator, Operators, Source, Span, Symbol, SyntaxError, TermId,
    TermKind, Terms,
};

/// A clause or directive: a term and its stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clause {
    root: TermId,
    span: Span,
    variable_count: u32,
}

impl Clause {
    /// Its term, in the [`Terms`] that it was read into.
    #[inline]
    pub fn root(self) -> TermId {
        self.root
    }

    /// From the first token through the stop.
    #[inline]
    pub fn span(self) -> Span {
        self.span
    }

    /// The number of its variables: see [`Term::variable`](crate::Term::variable).
    #[inline]
    pub fn variable_count(self) -> u32 {
        self.variable_count
    }
}

/// Reads clause after clause, and lets operators and flags change between them.
///
/// After an error it goes on at the next clause. In Prolog, `end_of_file.` ends the text.
///
/// ```
/// use hornflow_syntax::{Dialect, Operator, Reader, Source, Specifier, Symbol};
///
/// let source = Source::new("X #= Y + 1.");
/// let mut reader = Reader::new(&source, Dialect::Swi);
/// reader.operators_mut().define(Operator::new(700, Specifier::Xfx, Symbol::new("#=")));
/// let clause = reader.next().unwrap()?;
/// assert_eq!(reader.terms().get(clause.root()).to_string(), "#=(X,+(Y,1))");
/// # Ok::<(), hornflow_syntax::SyntaxError>(())
/// ```
pub struct Reader<'s> {
    scanner: Scanner<'s>,
    operators: Operators,
    terms: Terms,
    stacks: Stacks,
    finished: bool,
}

impl<'s> Reader<'s> {
    /// A reader at the start of `source`, with the dialect's standard operators and flags.
    pub fn new(source: &'s Source, dialect: Dialect) -> Reader<'s> {
        let mut reader = Reader::of_text(source.text(), dialect);
        reader.terms.nodes = arena::borrow();
        reader
    }

    fn of_text(text: &'s str, dialect: Dialect) -> Reader<'s> {
        Reader {
            scanner: Scanner::new(text, dialect),
            operators: Operators::new(dialect),
            terms: Terms::default(),
            stacks: Stacks::default(),
            finished: false,
        }
    }

    /// A reader for a lone term, which needs no stop.
    pub(crate) fn of_term(text: &'s str, dialect: Dialect) -> Reader<'s> {
        let mut reader = Reader::of_text(text, dialect);
        reader.scanner.stop_is_optional = true;
        reader
    }

    /// The operators that the next clause is read with.
    pub fn operators(&self) -> &Operators {
        &self.operators
    }

    /// The operators that the next clause is read with.
    pub fn operators_mut(&mut self) -> &mut Operators {
        &mut self.operators
    }

    /// The flags that the next clause is read with.
    pub fn flags(&self) -> Flags {
        self.scanner.flags
    }

    /// The flags that the next clause is read with.
    pub fn flags_mut(&mut self) -> &mut Flags {
        &mut self.scanner.flags
    }

    /// The terms of all clauses so far.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Obeys the clause if it is a directive with `op/3`, `set_prolog_flag/2`, or `module/2` that
    /// exports operators. Mercury has no such directives.
    pub fn obey(&mut self, clause: Clause) {
        let root = self.terms.get(clause.root);
        if !(root.is(":-", 1) || root.is("?-", 1)) || self.scanner.dialect == Dialect::Mercury {
            return;
        }
        let mut goals = vec![root.arg(0)];
        while let Some(goal) = goals.pop() {
            let goal = goal.unqualified();
            match goal.functor() {
                Some((",", 2)) => goals.extend(goal.args().rev()),
                Some(("op", 3)) => self.operators.extend(Operator::from_term(goal)),
                Some(("module", 2 | 3)) => {
                    self.operators.extend(goal.arg(1).elements().flat_map(Operator::from_term));
                }
                _ => _ = self.scanner.flags.obey(goal),
            }
        }
    }

    /// Goes back to the clause that `error`, this reader's last one, skipped: to try other operators.
    pub fn retry(&mut self, error: &SyntaxError) {
        self.scanner.lexer.seek(error.skipped().start() as usize);
    }

    /// The terms, and the span of each comment: from `%` up to the line break, or `/*` through `*/`.
    pub fn finish(mut self) -> (Terms, Vec<Span>) {
        self.terms.nodes = arena::settle(self.terms.nodes);
        (self.terms, self.scanner.lexer.comments)
    }

    /// The next clause; none at the end of the text.
    fn clause(&mut self) -> Result<Option<Clause>, Fault> {
        let Reader { scanner, operators, terms, stacks, .. } = self;
        let Some(span) = scanner.clause(operators)? else { return Ok(None) };
        let Tokens { terminals, words } = &scanner.tokens;
        let mut builder = Builder::new(terms, stacks, words, operators, scanner.dialect);
        let mut unread = terminals.iter();
        let root = match ClauseParser::new()
            .parse(&mut builder, unread.by_ref().map(|&token| ((), token, ())))
        {
            Ok(root) => root,
            Err(ParseError::User { error }) => return Err(error),
            Err(ParseError::UnrecognizedEof { .. }) => {
                return Err(scanner.unexpected(terminals.len()));
            }
            Err(_) => return Err(scanner.unexpected(terminals.len() - unread.len() - 1)),
        };
        let (root, variable_count) = builder.finish(root);
        let ends_text = root.kind == TermKind::Atom
            && root.name == Symbol::END_OF_FILE
            && scanner.dialect != Dialect::Mercury
            && !scanner.stop_is_optional;
        Ok((!ends_text).then(|| Clause { root: terms.push(root), span, variable_count }))
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Clause, SyntaxError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        if self.scanner.lexer.text.len() > Source::MAX_BYTES {
            self.finished = true;
            let fault = Fault::new(Span::default(), DecodeError::TooLarge);
            return Some(Err(SyntaxError::new(fault, Span::default())));
        }
        let lexer = &self.scanner.lexer;
        arena::provide(&mut self.terms.nodes, lexer.offset(), lexer.rest().len());
        let kept = (self.terms.nodes.len(), self.terms.parentheses.len(), self.terms.spilled.len());
        let clause = self.clause().transpose();
        self.finished = clause.is_none();
        Some(clause?.map_err(|fault| {
            self.terms.nodes.truncate(kept.0);
            self.terms.parentheses.truncate(kept.1);
            self.terms.spilled.truncate(kept.2);
            let (fault, skipped) = self.scanner.recover(fault, &self.operators);
            SyntaxError::new(fault, skipped)
        }))
    }
}

impl std::iter::FusedIterator for Reader<'_> {}

impl std::fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader")
            .field("offset", &self.scanner.lexer.offset())
            .finish_non_exhaustive()
    }
}
