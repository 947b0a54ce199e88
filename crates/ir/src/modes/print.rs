//! Flat procedures as text in `.mlp` syntax.

mod clause;
mod names;

use std::borrow::Cow;

use hornflow_syntax::Symbol;

pub use self::clause::ClauseText;
use crate::model::flat::ProcId;
use crate::model::predicate::PredicateKind;
use crate::program::Program;

/// Writes the procedures of one program, under names that do not clash.
pub struct FlatPrinter<'a> {
    program: &'a Program,
    names: Vec<Symbol>,
    escape: fn(&str) -> Cow<'_, str>,
}

impl<'a> FlatPrinter<'a> {
    /// The user's text passes through `escape` before it is laid out in lines.
    pub fn new(program: &'a Program, escape: fn(&str) -> Cow<'_, str>) -> FlatPrinter<'a> {
        FlatPrinter { program, names: names::of_procedures(program), escape }
    }

    pub fn name(&self, id: ProcId) -> Symbol {
        self.names[id.index()]
    }

    /// Whether the procedure is one of a reported predicate.
    pub fn shows(&self, id: ProcId) -> bool {
        let predicate = self.program.predicate(self.program.procedures().get(id).predicate);
        predicate.reported && predicate.kind != PredicateKind::Directives
    }

    /// The procedure's mode declaration, below comments on its source name and its approximations.
    pub fn header(&self, id: ProcId) -> String {
        let procedure = self.program.procedures().get(id);
        let predicate = self.program.predicate(procedure.predicate);
        let mut lines = Vec::new();
        if self.name(id) != predicate.name {
            lines.push(format!("% {}:{}/{}", predicate.module, predicate.name, predicate.arity));
        }
        for found in &procedure.approximations {
            let source = &self.program.project.file(found.place.file).source;
            let line = source.line(found.place.span.start());
            lines.push(format!("% approximate, line {line}: {found}"));
        }
        let modes = procedure.modes.iter().map(|mode| mode.as_str());
        lines.push(format!(":- mode {}.", clause::goal(self.name(id), modes)));
        lines.iter().map(|line| format!("{}\n", (self.escape)(line))).collect()
    }
}
