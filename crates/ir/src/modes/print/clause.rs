//! One flat clause in `.mlp` syntax.

use hornflow_syntax::{Symbol, quote_atom};

use super::{FlatPrinter, names};
use crate::model::flat::{Atom, FlatClause, Op, Operand, ProcId, Procedure, Step};
use crate::model::mode::Mode;
use crate::model::text::write_atom;

/// Deeper brackets are not indented any further.
const DEEPEST_INDENT: usize = 16;

/// The column that the points stand in.
const POINT_COLUMN: usize = 44;

pub struct ClauseText<'a> {
    printer: &'a FlatPrinter<'a>,
    id: ProcId,
    procedure: &'a Procedure,
    clause: &'a FlatClause,
    variables: Vec<String>,
}

/// `name(arg, …)`, or the atom alone.
pub(super) fn goal<'a>(name: Symbol, args: impl IntoIterator<Item = &'a str>) -> String {
    let args: Vec<&str> = args.into_iter().collect();
    let mut out = String::new();
    if args.is_empty() {
        write_atom(name, &mut out);
        return out;
    }
    format!("{}({})", quote_atom(name.as_str()), args.join(", "))
}

impl<'a> ClauseText<'a> {
    pub fn new(printer: &'a FlatPrinter<'a>, id: ProcId, index: u32) -> ClauseText<'a> {
        let procedure = printer.program.procedures().get(id);
        let clause = &procedure.clauses[index as usize];
        let variables = names::of_variables(procedure.variables(clause), procedure.modes.len());
        ClauseText { printer, id, procedure, clause, variables }
    }

    /// Each atom with its point.
    pub fn atoms(&self) -> impl Iterator<Item = (u32, &'a Atom)> + use<'a> {
        (self.clause.first_point..).zip(self.procedure.atoms(self.clause))
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let operands = self.procedure.operands(atom);
        let name = |operand: &Operand| self.variables[operand.var().index()].as_str();
        let call = |callee: Symbol, operands: &[Operand]| goal(callee, operands.iter().map(name));
        let ground = |term: u32| {
            let definition = &self.printer.program.predicate(self.procedure.predicate).definition;
            let mut out = String::new();
            definition.write_term(&definition.exprs[term as usize], &mut out);
            out
        };
        let written = &operands[..self.arity_of(atom)];
        let right = match atom.op {
            Op::Call(callee) => return call(self.printer.name(callee), written),
            Op::External { callee, .. } => {
                return call(self.printer.program.callee_name(callee), written);
            }
            Op::Receive => return call(Symbol::new("$receive"), operands),
            Op::Assign | Op::Test => name(&operands[1]).to_owned(),
            Op::MatchGround(term) | Op::BuildGround(term) => ground(term),
            Op::Construct(functor) | Op::Deconstruct(functor) if functor.is_list_cell() => {
                format!("[{}|{}]", name(&operands[1]), name(&operands[2]))
            }
            Op::Construct(functor) | Op::Deconstruct(functor) => call(functor.name, &operands[1..]),
        };
        let operator = match (atom.op, operands[0].mode()) {
            (Op::Assign, _) => ":=",
            (Op::Test, _) => "<->",
            (_, Mode::In) => "=>",
            (_, Mode::Out) => "<=",
        };
        format!("{} {operator} {right}", name(&operands[0]))
    }

    /// The number of operands that are written. The others are unbound parts of a call's inputs.
    fn arity_of(&self, atom: &Atom) -> usize {
        match atom.op {
            Op::Call(callee) => self.printer.program.procedures().get(callee).modes.len(),
            Op::External { arity, .. } => arity.min(atom.operands.len) as usize,
            _ => atom.operands.len as usize,
        }
    }

    fn comment(&self, point: u32, atom: &Atom) -> String {
        let parts = &self.procedure.operands(atom)[self.arity_of(atom)..];
        let parts: Vec<&str> =
            parts.iter().map(|part| self.variables[part.var().index()].as_str()).collect();
        if parts.is_empty() {
            point.to_string()
        } else {
            format!("{point}, binds {}", parts.join(", "))
        }
    }

    /// The whole clause, a goal on each line and the points as comments.
    pub fn text(&self) -> String {
        let head = goal(
            self.printer.name(self.id),
            self.variables[..self.procedure.modes.len()].iter().map(String::as_str),
        );
        let steps = self.procedure.steps(self.clause);
        if steps.is_empty() {
            return format!("{}.\n", (self.printer.escape)(&head));
        }
        let mut out = format!("{} :-\n", (self.printer.escape)(&head));
        let (mut atoms, mut depth) = (self.atoms(), 1);
        // What the next line starts with: its indentation, and any brackets that open on it.
        let mut line = indent(depth);
        let mut owes_goal = true;
        for (index, &step) in steps.iter().enumerate() {
            let ends_goal = matches!(step, Step::Then | Step::Else | Step::End);
            if ends_goal && owes_goal {
                out.extend([&line, "true\n"]);
            }
            owes_goal = !matches!(step, Step::Atom | Step::Cut | Step::Fail | Step::End);
            let mut comment = None;
            match step {
                Step::Or | Step::If | Step::Not => {
                    line.push_str(if step == Step::Not { "\\+ ( " } else { "(   " });
                    depth += 1;
                }
                Step::Then => line = indent(depth - 1) + "->  ",
                Step::Else => line = indent(depth - 1) + ";   ",
                Step::End => {
                    depth -= 1;
                    line = indent(depth) + ")";
                }
                Step::Cut => line.push('!'),
                Step::Fail => line.push_str("fail"),
                Step::Atom => {
                    let Some((point, atom)) = atoms.next() else { break };
                    line.push_str(&(self.printer.escape)(&self.atom(atom)));
                    comment = Some(self.comment(point, atom));
                }
            }
            if !owes_goal {
                match steps.get(index + 1) {
                    None => line.push('.'),
                    Some(Step::Then | Step::Else | Step::End) => {}
                    Some(_) => line.push(','),
                }
                out.push_str(&comment.map_or_else(
                    || format!("{line}\n"),
                    |comment| format!("{line:POINT_COLUMN$} % {comment}\n"),
                ));
                line = indent(depth);
            }
        }
        out
    }
}

fn indent(depth: usize) -> String {
    "    ".repeat(depth.min(DEEPEST_INDENT))
}
