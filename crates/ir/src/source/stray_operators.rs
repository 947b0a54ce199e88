//! Says of a syntax error which other file declares an operator that the clause uses.

use hashbrown::HashMap;
use hornflow_syntax::{Diagnostic, Severity, Symbol};

use super::link::Event;
use super::project::{Language, SourceFile};
use crate::model::text::words;

/// Gives a help to the errors that have none, if an operator of another file stands beside them.
pub(super) fn explain(files: &mut [SourceFile]) {
    let has_errors = |file: &SourceFile| file.role.is_reported() && !file.unreadable.is_empty();
    if !files.iter().any(has_errors) {
        return;
    }
    let mut declarers = HashMap::new();
    for file in files.iter().filter(|file| file.language == Language::Prolog) {
        for event in &file.outline.events {
            if let Event::Set(setting, _) = event
                && let Some(operator) = setting.operator().filter(|it| it.priority() > 0)
            {
                declarers.entry(operator.name().as_str()).or_insert_with(|| file.path.clone());
            }
        }
    }
    for file in files.iter_mut().filter(|it| has_errors(it) && it.language == Language::Prolog) {
        let SourceFile { diagnostics, source, operators, unreadable, path, .. } = file;
        for error in diagnostics.iter_mut().filter(|it| is_unexplained(it)) {
            let at = error.span().start();
            let clause = unreadable.get(unreadable.partition_point(|it| it.end() <= at));
            let Some(clause) = clause.filter(|it| it.start() <= at) else { continue };
            let (before, after) = source.slice(*clause).split_at((at - clause.start()) as usize);
            let beside = words(after).next().into_iter().chain(words(before).last());
            let stray = beside.map(|(_, word)| word).find_map(|word| {
                let declarer = declarers.get(word).filter(|&it| it != path)?;
                let name = Symbol::new(word);
                let own =
                    operators.prefix(name).or(operators.infix(name)).or(operators.postfix(name));
                own.is_none().then_some((word, declarer))
            });
            if let Some((word, declarer)) = stray {
                *error = error.clone().with_help(format!(
                    "`{word}` is an operator in {}, which is not seen to be loaded first: \
                     load that file, or list the operator under `operators` in hornflow.toml",
                    declarer.display()
                ));
            }
        }
    }
}

fn is_unexplained(error: &Diagnostic) -> bool {
    error.severity() == Severity::Error && error.labels().next().is_none()
}
