//! The reader's signatures.
#![allow(unused_variables, dead_code, missing_docs)]
use crate::*;
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Specifier { Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf, Fxx, Fxy, Fyx }
impl Specifier { pub fn from_name(name: &str) -> Option<Specifier> { todo!() } pub fn name(self) -> &'static str { todo!() } }
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator(());
impl Operator {
    pub fn new(priority: u16, specifier: Specifier, name: Symbol) -> Operator { todo!() }
    /// The definitions in a term `op(Priority, Specifier, Names)`; none if it is no such term. Module qualifiers are dropped.
    pub fn from_term(term: Term<'_>) -> Vec<Operator> { todo!() }
    pub fn priority(self) -> u16 { todo!() }
    pub fn specifier(self) -> Specifier { todo!() }
    pub fn name(self) -> Symbol { todo!() }
    /// The highest priorities that its first and last operands may have.
    pub fn operand_priorities(self) -> (u16, u16) { todo!() }
}
/// Cheap to clone.
#[derive(Clone, Debug)]
pub struct Operators(());
impl Operators {
    pub fn new(dialect: Dialect) -> Operators { todo!() }
    /// Priority 0 removes it.
    pub fn define(&mut self, operator: Operator) { todo!() }
    pub fn prefix(&self, name: Symbol) -> Option<Operator> { todo!() }
    pub fn infix(&self, name: Symbol) -> Option<Operator> { todo!() }
    pub fn postfix(&self, name: Symbol) -> Option<Operator> { todo!() }
}
impl Extend<Operator> for Operators { fn extend<I: IntoIterator<Item = Operator>>(&mut self, operators: I) { todo!() } }
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clause(());
impl Clause {
    pub fn root(self) -> TermId { todo!() }
    /// From the first token through the stop.
    pub fn span(self) -> Span { todo!() }
    pub fn variable_count(self) -> u32 { todo!() }
}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError(());
impl SyntaxError {
    pub fn diagnostic(&self) -> &Diagnostic { todo!() }
    pub fn into_diagnostic(self) -> Diagnostic { todo!() }
    pub fn skipped(&self) -> Span { todo!() }
}
pub struct Reader<'s>(&'s Source);
impl<'s> Reader<'s> {
    pub fn new(source: &'s Source, dialect: Dialect) -> Reader<'s> { todo!() }
    pub fn operators(&self) -> &Operators { todo!() }
    pub fn operators_mut(&mut self) -> &mut Operators { todo!() }
    pub fn flags(&self) -> Flags { todo!() }
    pub fn flags_mut(&mut self) -> &mut Flags { todo!() }
    pub fn terms(&self) -> &Terms { todo!() }
    /// Obeys the clause if it is a directive with op/3, set_prolog_flag/2 or module/2 with operators.
    pub fn obey(&mut self, clause: Clause) { todo!() }
    /// The terms, and the span of each comment (`%` to the line's end without the break, or `/* */`).
    pub fn finish(self) -> (Terms, Vec<Span>) { todo!() }
}
impl Iterator for Reader<'_> { type Item = Result<Clause, SyntaxError>; fn next(&mut self) -> Option<Self::Item> { todo!() } }
#[derive(Clone, Debug)]
pub struct Document(());
impl Document {
    pub fn terms(&self) -> &Terms { todo!() }
    pub fn clauses(&self) -> &[Clause] { todo!() }
    pub fn errors(&self) -> &[SyntaxError] { todo!() }
    pub fn comments(&self) -> &[Span] { todo!() }
}
/// Reads a text, obeying its own operator and flag directives.
pub fn read(source: &Source, dialect: Dialect) -> Document { todo!() }
#[derive(Clone, Debug)]
pub struct OwnedTerm(());
impl OwnedTerm {
    pub fn term(&self) -> Term<'_> { todo!() }
    pub fn variable_count(&self) -> u32 { todo!() }
}
/// Reads one term; the final stop is optional.
pub fn read_term(text: &str, dialect: Dialect) -> Result<OwnedTerm, Diagnostic> { todo!() }
pub fn read_term_with(text: &str, dialect: Dialect, operators: &Operators) -> Result<OwnedTerm, Diagnostic> { todo!() }
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError { Binary, TooLarge }
impl std::fmt::Display for DecodeError { fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { todo!() } }
impl std::error::Error for DecodeError {}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeError(());
impl std::fmt::Display for EncodeError { fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { todo!() } }
impl std::error::Error for EncodeError {}
impl Source {
    pub const MAX_BYTES: usize = 1 << 30;
    pub fn decode(bytes: Vec<u8>) -> Result<Source, DecodeError> { todo!() }
    /// `text` as bytes, in this source's encoding and with its byte order mark.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, EncodeError> { todo!() }
    /// A line (from 1) without its line break.
    pub fn line_span(&self, line: u32) -> Span { todo!() }
    pub fn line_count(&self) -> u32 { todo!() }
    pub fn slice(&self, span: Span) -> &str { todo!() }
}
impl Term<'_> {
    /// With the parentheses around it.
    pub fn outer_span(self) -> Span { todo!() }
    pub fn is_parenthesized(self) -> bool { todo!() }
    /// The operator's priority, or 0.
    pub fn priority(self) -> u16 { todo!() }
    /// Appends canonical text.
    pub fn write_canonical(self, out: &mut String) { todo!() }
}
/// Canonical text.
impl std::fmt::Display for Term<'_> { fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { todo!() } }
/// The name, in quotes if it needs them.
pub fn quote_atom(name: &str) -> std::borrow::Cow<'_, str> { todo!() }
pub fn quote_string(text: &str) -> String { todo!() }
