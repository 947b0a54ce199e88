//! A documentation comment for a predicate.

use std::fmt::Write;

use hornflow_ir::internal::model::{MetaArg, PredicateKind};
use hornflow_ir::{Language, Mode};
use hornflow_syntax::quote_atom;

use super::ArgumentRole;
use crate::{Analysis, Procedure};

pub(super) fn write(
    analysis: &Analysis<'_>,
    procedure: Procedure<'_>,
    roles: &[ArgumentRole],
) -> String {
    let predicate = procedure.predicate();
    let (name, names) = (quote_atom(procedure.name()), procedure.argument_names());
    let visible = predicate.visible_arity() as usize;
    let head = |args: &[String]| match args {
        [] => name.to_string(),
        _ => format!("{name}({})", args.join(", ")),
    };
    let mut lines = Vec::new();
    let (documented, margin) = if predicate.language == Language::Mercury {
        let mut line =
            head(&names[..visible].iter().map(|&name| name.to_owned()).collect::<Vec<_>>());
        if predicate.kind == PredicateKind::Function {
            line += &format!(" = {}", names[visible]);
        }
        lines.push(format!("% {line}:"));
        (names.len(), "% ")
    } else {
        for id in analysis.flat().of(procedure.flat().predicate) {
            let modes = &analysis.flat().get(id).modes;
            let marked = |at: usize| {
                let is_meta = predicate
                    .meta
                    .as_ref()
                    .is_some_and(|meta| meta.get(at).is_some_and(|&arg| arg != MetaArg::Data));
                let sign = match modes[at] {
                    Mode::In if is_meta => ':',
                    Mode::In => '+',
                    Mode::Out => '-',
                };
                format!("{sign}{}", names[at])
            };
            let (count, suffix) = match predicate.kind {
                PredicateKind::Grammar => (visible, "//"),
                _ => (names.len(), ""),
            };
            let line = format!("%!  {}{suffix}", head(&(0..count).map(marked).collect::<Vec<_>>()));
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        (if predicate.kind == PredicateKind::Grammar { visible } else { names.len() }, "%   @arg ")
    };
    let mut text = lines.join("\n") + if documented > 0 { "\n%\n" } else { "\n" };
    let width = names[..documented].iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for (name, role) in names.iter().zip(roles).take(documented) {
        let _ = writeln!(text, "{margin}{name:width$}  {}", role.description());
    }
    text
}
