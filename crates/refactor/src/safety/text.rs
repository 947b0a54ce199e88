//! Built-ins that print, join, cut or read text.

use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::refs::{Named, format_directives, proper_list, text_of};
use hornflow_syntax::Symbol;

use super::clause::Observer;
use super::finding::{Finding, Reach};

impl<'a> Observer<'_, 'a> {
    /// Notes the ways in which a call could make a name or a term.
    pub fn note_text(&mut self, call: &Named<'a>) {
        let (span, arg) = (call.term.span(), |index: usize| call.args.get(index).copied());
        let text = |index| arg(index).and_then(text_of);
        let is_open = |index| arg(index).is_none_or(|arg| arg.variable().is_some());
        let may_be_unbound = |index| {
            is_open(index)
                || arg(index).is_some_and(|it| it.elements().any(|it| it.variable().is_some()))
        };
        let is_fresh = |index| {
            arg(index).is_some_and(|it| {
                self.extent(it).is_some_and(|(first, _)| first == it.span().start())
            })
        };
        let (is_whole_new, is_second_new) = (is_fresh(2), is_fresh(1));
        let template =
            call.row.and_then(|row| row.usages.iter().position(|&it| it == Usage::Format));
        let is_append = call.arity == 3
            && call.term.name().as_str() == "append"
            && (0..2).any(|at| text(at).is_some());
        let mut cuts = call.is(Trait::Cuts) && (call.arity != 5 || is_open(4));
        if let Some(at) = template.filter(|&at| {
            call.is(Trait::Captures)
                || (at == 1
                    && arg(0).is_some_and(|sink| sink.arity() == 1)
                    && !call.is(Trait::Prints))
        }) {
            self.joins(
                call,
                text(at).map_or_else(|| vec![None, None], |it| pattern_of(it.as_str())),
            );
            call.args.iter().for_each(|&it| self.term(it, call.scope.context, Reach::Anywhere));
        } else if call.is(Trait::Concatenates) || is_append {
            cuts = !is_append && !is_whole_new && (0..2).any(may_be_unbound);
            if text(2).is_none() && !call.args.iter().any(|&it| self.is_singleton(it)) {
                self.joins(call, vec![text(0), text(1)]);
            }
        } else if call.is(Trait::JoinsList) {
            let separator = (call.arity == 3).then(|| text(1));
            let parts = arg(0)
                .and_then(proper_list)
                .map_or(vec![None; 2], |list| list.into_iter().map(text_of).collect());
            let parts = parts.into_iter().flat_map(|part| separator.into_iter().chain([part]));
            self.joins(call, parts.skip(usize::from(separator.is_some())).collect());
            cuts = call.arity == 3 && !is_whole_new && may_be_unbound(0);
        } else if call.is(Trait::Captures)
            || (call.is(Trait::Spells) && is_open(0) && !is_second_new)
        {
            self.joins(call, vec![None, None]);
        } else if call.is(Trait::Recases) || call.is(Trait::Numbers) {
            self.joins(
                call,
                if call.is(Trait::Numbers) { vec![text(0), None] } else { vec![None] },
            );
        }
        let findings = [
            (cuts, Finding::Cuts),
            (call.is(Trait::Captures) && template.is_none(), Finding::ReadsOutput),
            (call.is(Trait::Builds) && (is_open(0) || text(1).is_none()), Finding::Builds),
            (call.is(Trait::Parses), Finding::Parses),
        ];
        findings.into_iter().filter(|it| it.0).for_each(|(_, finding)| self.note(span, finding));
    }

    /// Notes a text that is put together. Of `module:name(…)`, only the name counts.
    fn joins(&mut self, call: &Named<'a>, parts: Vec<Option<Symbol>>) {
        let mut pattern = Vec::new();
        for part in parts {
            let Some(text) = part.map(Symbol::as_str) else {
                pattern.extend((!pattern.ends_with(&[None, None])).then_some(None));
                continue;
            };
            let (text, ends) = text.split_once('(').map_or((text, false), |(name, _)| (name, true));
            if text.contains(':') {
                pattern.clear();
            }
            let text = text.rsplit(':').next().filter(|text| !text.is_empty());
            pattern.extend(text.map(|text| Some(Symbol::new(text))));
            if ends {
                break;
            }
        }
        self.note(call.term.span(), Finding::Joins(pattern.into()));
    }
}

fn pattern_of(template: &str) -> Vec<Option<Symbol>> {
    let (mut parts, mut rest) = (Vec::new(), template);
    for directive in format_directives(template) {
        parts.extend([Some(Symbol::new(directive.before)), None]);
        rest = directive.after;
    }
    parts.push(Some(Symbol::new(rest)));
    parts
}
