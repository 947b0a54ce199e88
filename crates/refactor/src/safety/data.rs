//! Terms that are not seen to be goals.

use hornflow_ir::internal::prolog::Indicator;
use hornflow_syntax::{Notation, Span, Symbol, Term, TermKind};

use super::clause::Observer;
use super::comments::words;
use super::finding::{Finding, Opening, Reach};
use super::obstacle::ObstacleKind;
use hornflow_ir::internal::refs::Module;
use hornflow_ir::internal::refs::format_directives;

/// A longer constant is not taken for a part of a name.
pub(super) const LONGEST_WORD: usize = 128;

impl<'a> Observer<'_, 'a> {
    pub fn data(&mut self, term: Term<'a>, module: Module) {
        self.term(term, module, Reach::Anywhere);
    }

    /// Notes every name in a term that could be a predicate's.
    pub fn term(&mut self, mut term: Term<'a>, mut module: Module, reach: Reach) {
        let (mut rule, mut in_list) = (false, false);
        loop {
            let span = term.span();
            match (term.kind(), term.notation()) {
                (TermKind::Variable, _) => return self.variable(term, reach, rule),
                (TermKind::Number | TermKind::EmptyList, _) => return,
                (TermKind::Atom | TermKind::String, _) => {
                    return self.constant(term.name(), span, module, reach, rule);
                }
                (_, Notation::Text) => {
                    return self.constant(spelled(term), span, module, reach, rule);
                }
                (_, Notation::List) if !in_list && is_spelled_out(term) => {
                    self.constant(spelled(term), span, module, reach, false);
                }
                (_, Notation::DictCall) if term.arg(1).kind() == TermKind::Compound => {
                    let function = term.arg(1);
                    self.doubt(function.name(), function.arity() as u32 + 2, span);
                }
                (_, Notation::QuasiQuotation) => {
                    self.doubt(term.arg(0).name(), 4, span);
                    self.note(span, Finding::Parses);
                }
                (_, Notation::List) => {}
                // The culprit of an error is only ever shown.
                _ if term.is("context", 2) && Indicator::of(term.arg(0)).is_some() => {
                    term = term.arg(1);
                    continue;
                }
                _ => self.mention(term.name(), term.arity() as u32, span, module, reach, rule),
            }
            let Some(last) = term.args().next_back() else { return };
            term.args().take(term.arity() - 1).for_each(|arg| self.term(arg, module, reach));
            if term.is(":", 2) {
                // What follows may be a goal of that module, or data such as a type.
                match self.resolver.qualifier(self.unit.namespace, term.arg(0)) {
                    Module::Outside => {}
                    qualified => module = qualified,
                }
            } else {
                rule = term.is("\\", 1);
            }
            in_list = term.notation() == Notation::List;
            term = last;
        }
    }

    fn variable(&mut self, term: Term<'a>, reach: Reach, rule: bool) {
        if let Some(index) = self.parameter(term) {
            self.note(term.span(), Finding::Touches { index, binds: reach != Reach::Nowhere });
        }
        if matches!(reach, Reach::Handed(_)) && !self.is_singleton(term) {
            self.note(term.span(), Finding::Opens(Opening::Call));
        } else if rule && reach == Reach::Anywhere {
            self.note(term.span(), Finding::UnknownRule);
        }
    }

    fn doubt(&mut self, name: Symbol, arity: u32, span: Span) {
        for &id in self.modules.namesakes.of(name, arity) {
            self.note(span, Finding::Blocks(id, ObstacleKind::Ambiguous));
        }
    }

    pub fn mention(
        &mut self,
        name: Symbol,
        arity: u32,
        span: Span,
        module: Module,
        reach: Reach,
        rule: bool,
    ) {
        if self.modules.namesakes.named(name).next().is_some() {
            self.note(span, Finding::Mention { module, name, arity, reach, rule });
        }
        if name.as_str().len() <= LONGEST_WORD {
            self.note(span, Finding::Word { word: name, only_shown: reach == Reach::Nowhere });
        }
    }

    fn constant(&mut self, name: Symbol, span: Span, module: Module, reach: Reach, rule: bool) {
        self.mention(name, 0, span, module, reach, rule);
        let text = name.as_str();
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            return;
        }
        if reach != Reach::Nowhere
            && format_directives(text).any(|directive| directive.letter == '@')
        {
            self.note(span, Finding::Opens(Opening::Call));
        }
        for (offset, word) in
            words(text).filter(|(_, word)| word.len() < text.len().min(LONGEST_WORD))
        {
            let name = Symbol::new(word);
            if self.modules.namesakes.named(name).next().is_some() {
                let applied = text[offset + word.len()..].trim_start_matches('\'').starts_with('(');
                self.note(span, Finding::Quoted { name, reach, applied });
            }
        }
    }
}

/// The text of a list of codes or characters.
fn spelled(list: Term<'_>) -> Symbol {
    let character = |element: Term<'_>| match element.kind() {
        TermKind::Number => char::from_u32(element.name().as_str().parse().ok()?),
        _ => element.name().as_str().chars().next(),
    };
    Symbol::new(&list.elements().filter_map(character).collect::<String>())
}

/// Whether a list holds nothing but characters or their codes.
fn is_spelled_out(list: Term<'_>) -> bool {
    list.elements().take(LONGEST_WORD).all(|element| match element.kind() {
        TermKind::Atom => element.name().as_str().chars().count() == 1,
        kind => {
            kind == TermKind::Number
                && element.name().as_str().parse().is_ok_and(|code: u8| code.is_ascii_graphic())
        }
    })
}
