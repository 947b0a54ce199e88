//! A predicate's head, with the modes and names of its arguments.

use std::ops::Range;

use hornflow_analysis::internal::roles::{Namer, argument_names, is_made_up, made_up_name};
use hornflow_ir::internal::builtins::Builtin;
use hornflow_ir::internal::model::{ArgMode, Callee, PredId, PredicateKind};
use hornflow_ir::{Language, Mode, Program};
use hornflow_syntax::{Symbol, quote_atom};

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Symbol,
    /// The arguments that are written between the parentheses.
    pub parameters: Vec<Parameter>,
    /// `//`, or a function's result.
    suffix: String,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    /// `+`, `-`, `?` or `@`, or nothing if it is not known.
    pub sign: &'static str,
    /// None if nothing gives it one.
    pub name: Option<&'static str>,
}

impl Signature {
    /// With the modes that are declared or documented. None for what is not defined.
    pub fn of(program: &Program, callee: Callee) -> Option<Signature> {
        match callee {
            Callee::Defined(id) => Some(Signature::of_predicate(program, id)),
            Callee::Builtin(id) => Some(Signature::of_row(id.get(), 0)),
            _ => None,
        }
    }

    /// With the names that its own clauses and declarations give.
    pub fn of_predicate(program: &Program, id: PredId) -> Signature {
        Signature::with_names(program, id, &argument_names(program.predicate(id)))
    }

    /// With the names of `explain`, which cost a look at all calls.
    pub fn as_explained(program: &Program, id: PredId) -> Signature {
        Signature::with_names(program, id, &Namer::new(program).names(id))
    }

    fn with_names(program: &Program, id: PredId, names: &[Symbol]) -> Signature {
        let predicate = program.predicate(id);
        let declared = predicate.declarations.first();
        let parameter = |position: usize| Parameter {
            sign: declared.and_then(|it| it.args.get(position)).map_or("", |arg| sign(arg.mode)),
            name: Some(names[position].as_str()).filter(|name| !is_made_up(name, position)),
        };
        // In Mercury, a grammar rule is declared and may be called with all of its arguments.
        let (written, suffix) = match predicate.kind {
            PredicateKind::Grammar if predicate.language != Language::Mercury => {
                (predicate.visible_arity(), "//".to_owned())
            }
            PredicateKind::Function => {
                (predicate.visible_arity(), format!(" = {}", names[names.len() - 1]))
            }
            _ => (predicate.arity, String::new()),
        };
        let parameters = (0..written as usize).map(parameter).collect();
        Signature { name: predicate.name, parameters, suffix }
    }

    /// A row of the table, in one of its modes.
    pub fn of_row(row: &Builtin, mode: usize) -> Signature {
        let parameter = |position: usize| Parameter {
            sign: match row.modes.get(mode) {
                _ if row.usage(position).is_run() => ":",
                Some(modes) => sign(modes[position]),
                None => "",
            },
            name: row.argument_name(position),
        };
        let parameters = (0..row.arity as usize).map(parameter).collect();
        Signature { name: row.name, parameters, suffix: String::new() }
    }

    #[must_use]
    pub fn with_modes(mut self, modes: &[Mode]) -> Signature {
        for (parameter, &mode) in self.parameters.iter_mut().zip(modes) {
            parameter.sign = mode_sign(mode);
        }
        self
    }

    /// A parameter's name, or else one that tells its position.
    pub fn parameter_name(&self, position: usize) -> String {
        self.parameters[position].name.map_or_else(|| made_up_name(position), str::to_owned)
    }

    /// `name(+In, -Out)`, and where each parameter is in that.
    pub fn written(&self) -> (String, Vec<Range<usize>>) {
        let (mut text, mut ranges) = (quote_atom(self.name.as_str()).to_string(), Vec::new());
        for (position, parameter) in self.parameters.iter().enumerate() {
            text += if position == 0 { "(" } else { ", " };
            let start = text.len();
            text += parameter.sign;
            text += &self.parameter_name(position);
            ranges.push(start..text.len());
        }
        text += if ranges.is_empty() { "" } else { ")" };
        (text + &self.suffix, ranges)
    }

    pub fn text(&self) -> String {
        self.written().0
    }

    /// `name/2`, or `name//0` for a grammar rule.
    pub fn indicator(&self) -> String {
        let slashes = if self.suffix == "//" { "//" } else { "/" };
        format!("{}{slashes}{}", quote_atom(self.name.as_str()), self.parameters.len())
    }
}

pub fn mode_sign(mode: Mode) -> &'static str {
    if mode == Mode::In { "+" } else { "-" }
}

fn sign(mode: ArgMode) -> &'static str {
    match mode {
        ArgMode::In => "+",
        ArgMode::Out => "-",
        ArgMode::Either => "?",
        ArgMode::Inspected => "@",
    }
}
