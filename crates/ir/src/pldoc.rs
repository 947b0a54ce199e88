//! The mode templates of PlDoc comments.

use hornflow_syntax::{Span, Symbol};

use crate::predicate::DeclaredArg;
use crate::project::SourceFile;

/// One template, such as `nth(+Index, +List, -Element)`.
#[derive(Clone, Debug)]
pub struct Template {
    pub module: Option<Symbol>,
    pub name: Symbol,
    /// It ends in `//`, so the predicate has two more arguments than `args`.
    pub grammar: bool,
    pub args: Box<[DeclaredArg]>,
    pub span: Span,
}

/// The templates in a file's comments, in text order.
pub fn templates(_file: &SourceFile) -> Vec<Template> {
    Vec::new()
}
