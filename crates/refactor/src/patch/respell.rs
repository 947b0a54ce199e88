//! A reference under another name, or with other arguments.

use hornflow_ir::Language;
use hornflow_ir::internal::refs::{Reference, ReferenceKind, Slots, name_span};
use hornflow_syntax::{Notation, Span, Symbol, Term, TermKind, quote_atom};

use super::align::{column, shifted};
use super::lines::line_start;
use super::slot::{Piece, Slot, is_operation};
use super::verify::Intended;
use super::{FilePatch, ancestors};

impl FilePatch<'_> {
    /// Gives a reference a new name, or new arguments in the place of all that it
    /// [writes](Slot::of_reference), or both. It may be called once for each reference.
    pub fn respell(&mut self, reference: &Reference, name: Option<Symbol>, args: Option<&[Piece]>) {
        self.note(reference.place.span);
        let (source, old) = (self.source, Slot::of_reference(self.source, reference));
        let unchanged: Vec<Piece> = old.iter().copied().map(Piece::Old).collect();
        let args = args.unwrap_or(&unchanged);
        let Some(term) = reference.term.map(|term| source.terms.get(term)) else {
            if matches!(reference.slots, Slots::Comment(_)) {
                self.respell_comment(reference, name, &old, args);
            }
            return;
        };
        if old.len() < term.arity() {
            let all: Vec<_> =
                Slot::of_arguments(source, term).into_iter().map(Piece::Old).collect();
            return self.respell_term(term, name, &all);
        }
        // What `call/N` or `apply/2` writes out stays there.
        let outer = &old[term.arity()..];
        let is_outer = |piece: &Piece| outer.iter().any(|slot| piece.is(slot));
        let own = match args.len() == old.len() {
            true => term.arity(),
            false => args.iter().position(is_outer).unwrap_or(args.len()),
        };
        self.respell_term(term, name, &args[..own]);
        let Some(first) = outer.first().and_then(|slot| slot.term) else { return };
        let Some(parent) = ancestors(source, source.terms.get(first)).pop() else { return };
        if parent.notation() == Notation::List {
            self.respell_list(parent, outer, &args[own..]);
        } else {
            let leading = parent.args().take_while(|arg| arg.id() != first);
            let leading = leading.map(|arg| Piece::Old(Slot::argument(arg)));
            let all: Vec<Piece> = leading.chain(args[own..].iter().cloned()).collect();
            self.respell_term(parent, None, &all);
        }
    }

    /// Adds to the number in `name/arity`. False if the reference is written without one.
    pub fn change_arity(&mut self, reference: &Reference, by: isize) -> bool {
        debug_assert_eq!(reference.kind, ReferenceKind::Indicator);
        let source = self.source;
        let Some(name) = reference.term.map(|term| source.terms.get(term)) else { return false };
        let is_qualifier = |term: &Term<'_>| term.is(":", 2) || term.is(".", 2);
        let spec = ancestors(source, name).into_iter().rfind(|term| !is_qualifier(term));
        let number = spec.filter(|it| it.is("/", 2) || it.is("//", 2)).map(|it| it.arg(1));
        let arity = number.and_then(|it| it.name().as_str().parse::<usize>().ok());
        let Some((number, arity)) = number.zip(arity.and_then(|it| it.checked_add_signed(by)))
        else {
            return false;
        };
        self.replace(number, &arity.to_string());
        true
    }

    /// As [`FilePatch::respell`], for the arguments of the term itself.
    pub fn respell_term(&mut self, term: Term<'_>, name: Option<Symbol>, args: &[Piece]) {
        let (old, mut written) =
            (Slot::of_arguments(self.source, term), name_span(self.source, term));
        let intended = args.iter().map(Intended::of).collect();
        self.intended.insert(term.id(), Intended::Compound(name.unwrap_or(term.name()), intended));
        let mut spelled = name.map(|name| self.spelling(written, term.name(), name));
        let is_backquoted = self.source.language == Language::Mercury
            && is_operation(term)
            && self.source.source.slice(written).starts_with('`');
        let keeps_notation = term.notation() == Notation::Plain
            || args.len() == old.len()
                && name.is_none_or(|name| is_backquoted || self.is_like_operator(term, name));
        if !keeps_notation {
            let name = spelled.unwrap_or_else(|| quote_atom(term.name().as_str()).into_owned());
            return self.write_plainly(term, written, &name, args);
        }
        if let Some((text, name)) = spelled.as_mut().zip(name) {
            let operators = &self.source.operators;
            let is_operator = |name| operators.prefix(name).or(operators.infix(name)).is_some();
            let is_atom = args.is_empty() && old.is_empty();
            if is_backquoted {
                *text = format!("`{text}`");
            } else if is_atom && is_operator(name) && !term.is_parenthesized() {
                *text = format!("({text})");
            } else if is_atom && is_operator(term.name()) && !is_operator(name) {
                written = term.outer_span();
            }
        }
        self.write_head(written, term.span().end(), spelled, &old, args);
    }

    /// Writes `name(Arguments)` over a head that ends at `end`.
    fn write_head(
        &mut self,
        at: Span,
        end: u32,
        name: Option<String>,
        old: &[Slot],
        new: &[Piece],
    ) {
        if old.is_empty() && !new.is_empty() {
            return self.write_first_arguments(at, end, name, new);
        }
        name.into_iter().for_each(|name| self.editor.replace(at, name));
        if !new.is_empty() {
            self.write_sequence(old, new);
        } else if !old.is_empty() {
            self.delete_code(Span::new(at.end(), end), true);
        }
    }

    fn write_first_arguments(&mut self, at: Span, end: u32, name: Option<String>, new: &[Piece]) {
        let text = |piece: &Piece| match piece {
            Piece::Old(slot) => self.source.source.slice(slot.span).to_owned(),
            Piece::New(text) => text.clone(),
        };
        let args: Vec<String> = new.iter().map(text).collect();
        let old = self.source.source.slice(at);
        let name = name.as_deref().unwrap_or(old.strip_suffix("()").unwrap_or(old));
        self.editor.replace(Span::new(at.start(), end), format!("{name}({})", args.join(", ")));
    }

    /// Turns an operation into `name(Arguments)`.
    fn write_plainly(&mut self, term: Term<'_>, operator: Span, name: &str, args: &[Piece]) {
        // What is inserted at either end of the term would not move with it.
        let whole = term.span();
        let inside = if operator.end() < whole.end() { operator.end() } else { operator.start() };
        self.vacate(Span::new(whole.start(), inside));
        self.vacate(Span::new(inside, whole.end()));
        self.editor.insert(inside, name);
        for (index, piece) in args.iter().enumerate() {
            self.editor.insert(inside, if index == 0 { "(" } else { ", " });
            self.insert(inside, piece);
        }
        self.editor.insert(inside, if args.is_empty() { "" } else { ")" });
    }

    /// Whether `name` is an operator of the kind and priority that `term` is written with.
    fn is_like_operator(&self, term: Term<'_>, name: Symbol) -> bool {
        let operators = &self.source.operators;
        let kind = |name| {
            let operator = match term.notation() {
                Notation::Prefix => operators.prefix(name),
                Notation::Infix => operators.infix(name),
                Notation::Postfix => operators.postfix(name),
                _ => None,
            };
            operator.map(|it| (it.priority(), it.specifier()))
        };
        kind(name).is_some() && kind(name) == kind(term.name())
    }

    /// A new name, in quotes if it needs them or if the old one had them without need.
    fn spelling(&self, written: Span, old: Symbol, new: Symbol) -> String {
        let is_bare = |name: Symbol| quote_atom(name.as_str()) == name.as_str();
        match self.source.source.slice(written).starts_with('\'') && is_bare(old) && is_bare(new) {
            true => format!("'{}'", new.as_str().replace('\\', "\\\\")),
            false => quote_atom(new.as_str()).into_owned(),
        }
    }

    fn respell_list(&mut self, list: Term<'_>, old: &[Slot], new: &[Piece]) {
        let mut end = list;
        while end.kind() == TermKind::Compound {
            end = end.arg(end.arity() - 1);
        }
        let cell = |tail, piece| Intended::Compound(list.name(), vec![Intended::of(piece), tail]);
        self.intended.insert(list.id(), new.iter().rfold(Intended::Unchanged(end.id()), cell));
        match old {
            [first, .., last] | [first @ last] if new.is_empty() => {
                self.delete_code(first.span.cover(last.span), false);
            }
            _ => self.write_sequence(old, new),
        }
    }

    fn respell_comment(
        &mut self,
        reference: &Reference,
        name: Option<Symbol>,
        old: &[Slot],
        new: &[Piece],
    ) {
        let (text, whole) = (self.source.source.text(), reference.place.span);
        let mut written = reference.name;
        let old_name = Symbol::new(self.source.source.slice(written));
        let (before, after) = (&text[..written.start() as usize], &text[written.end() as usize..]);
        if before.ends_with('\'') && after.starts_with('\'') {
            written = Span::new(written.start() - 1, written.end() + 1);
        }
        let spelled = name.map(|name| self.spelling(written, old_name, name));
        let inside = Span::new(written.end(), whole.end().max(written.end()));
        let end = match self.source.source.slice(inside).rfind(')') {
            Some(at) if !old.is_empty() => inside.start() + at as u32 + 1,
            _ => written.end(),
        };
        let is_operation = old.first().is_some_and(|first| {
            first.span.start() < written.start()
                || !text[written.end() as usize..first.span.start() as usize].contains('(')
        });
        if is_operation && (name.is_some() || new.len() != old.len()) {
            let name = spelled.unwrap_or_else(|| quote_atom(old_name.as_str()).into_owned());
            let operation = old.iter().fold(written, |all, slot| all.cover(slot.span));
            return match new {
                [] => self.editor.replace(operation, name),
                _ => self.write_first_arguments(operation, operation.end(), Some(name), new),
            };
        }
        if let Some(name) = &spelled {
            let width = |text: &str| text.chars().count() as isize;
            self.shift_aligned(old, width(name) - width(&text[written.range()]));
        }
        // A template's lines are comments, so one may go with an argument or come with it.
        self.changes_comments |= new.len() != old.len();
        self.write_head(written, end, spelled, old, new);
    }

    /// Moves the arguments of a template that start a line below the first.
    fn shift_aligned(&mut self, slots: &[Slot], by: isize) {
        let text = self.source.source.text();
        for pair in slots.windows(2) {
            let start = pair[1].span.start();
            let line = line_start(text, start);
            if line > pair[0].span.end()
                && column(text, start) == column(text, slots[0].span.start())
            {
                let margin = text[line as usize..start as usize].trim_end();
                let blanks = Span::new(line + margin.len() as u32, start);
                self.editor.replace(blanks, shifted(text, blanks, by));
            }
        }
    }
}
