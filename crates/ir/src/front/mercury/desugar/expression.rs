//! Expressions.

use hornflow_syntax::{Span, Symbol, Term, TermKind};
use smallvec::SmallVec;

use super::Desugarer;
use super::goal::conditional;
use crate::front::mercury::insts::{ArgFlow, closure_parts, function_modes};
use crate::front::mercury::name::{Name, is_application, is_state_pair, operands, split};
use crate::front::mercury::scopes::RegionKind;
use crate::front::mercury::tree::{Kind, Lambda, NodeId, Reference};
use crate::model::origin::IdxRange;

/// The type of a number, by its text.
fn number_type(text: &str) -> &'static str {
    const SUFFIXES: [(&str, &str); 9] = [
        ("u", "uint"),
        ("u8", "uint8"),
        ("u16", "uint16"),
        ("u32", "uint32"),
        ("u64", "uint64"),
        ("i8", "int8"),
        ("i16", "int16"),
        ("i32", "int32"),
        ("i64", "int64"),
    ];
    let digits = text.trim_start_matches('-');
    match SUFFIXES.iter().find(|(suffix, _)| digits.ends_with(suffix)) {
        _ if digits.starts_with("0'") => "int",
        Some((_, name)) => name,
        None if !digits.starts_with("0x") && digits.contains(['.', 'e', 'E']) => "float",
        None => "int",
    }
}

impl<'a> Desugarer<'_, 'a> {
    /// Pushes an argument of a call or head, which is two if it is `!X`.
    pub(super) fn argument(&mut self, term: Term<'a>) {
        if is_state_pair(term) {
            self.state(Some(term.arg(0)), false, term.span());
            self.state(Some(term.arg(0)), true, term.span());
        } else {
            self.expression(term);
        }
    }

    pub(super) fn expression(&mut self, mut term: Term<'a>) {
        let mut spine = SmallVec::<[(usize, Kind<'a>, Span); 8]>::new();
        while !self.special(term) {
            let Some((name, written)) = Name::of(term) else {
                self.error(term.span(), "this is not an expression");
                self.leaf(Kind::Tuple, term.span());
                break;
            };
            let is_tuple = name.base.as_str() == "{}";
            let kind = if is_tuple {
                Kind::Tuple
            } else {
                Kind::Functor(Reference { name, written: Some(written) })
            };
            spine.push((self.stack.len(), kind, term.span()));
            let mut args = written.args();
            let Some(last) = args.next_back() else { break };
            args.for_each(|arg| self.argument(arg));
            if is_state_pair(last) {
                self.argument(last);
                break;
            }
            term = last;
        }
        spine.into_iter().rev().for_each(|(start, kind, span)| self.adopt(start, kind, span));
    }

    /// Pushes an expression that is not a name with arguments. False if `term` is one.
    fn special(&mut self, term: Term<'a>) -> bool {
        let (span, symbol) = (term.span(), term.name());
        let arguments = |this: &mut Self| term.args().for_each(|arg| this.argument(arg));
        if let Some(name) = term.variable() {
            let variable = self.scopes.occurrence(name);
            self.leaf(Kind::Variable(variable, symbol), span);
            return true;
        }
        match (term.kind(), symbol.as_str(), term.arity()) {
            (TermKind::String, ..) => {
                self.leaf(Kind::Literal(TermKind::String, symbol, "string"), span)
            }
            (TermKind::Number, ..) => {
                let text =
                    self.catalog.project.file(self.catalog.file(self.module)).source.slice(span);
                self.leaf(Kind::Literal(TermKind::Number, symbol, number_type(text)), span);
            }
            (_, "$line", 0) => self.leaf(Kind::Literal(TermKind::Atom, symbol, "int"), span),
            (_, "$file" | "$module" | "$pred" | "$grade", 0) => {
                self.leaf(Kind::Literal(TermKind::Atom, symbol, "string"), span);
            }
            (_, mark @ ("!." | "!:"), 1) if term.arg(0).variable().is_some() => {
                self.state(Some(term.arg(0)), mark == "!:", span);
            }
            (_, "@", 2) => self.enclose(Kind::Both, span, |this| {
                term.args().for_each(|side| this.expression(side))
            }),
            (_, ":" | "with_type", 2) => {
                self.enclose(Kind::Typed(term.arg(1)), span, |this| this.expression(term.arg(0)))
            }
            (_, "coerce", 1) => {
                self.enclose(Kind::Coerce, span, |this| this.expression(term.arg(0)))
            }
            (_, "^", 2) => {
                self.expression(term.arg(0));
                self.select(term.arg(1), span);
            }
            (_, ":=", 2) if term.arg(0).is("^", 2) => {
                self.expression(term.arg(0).arg(0));
                self.update(term.arg(0).arg(1), term.arg(1), span);
            }
            (_, "apply" | "impure_apply" | "semipure_apply", 1..) => {
                self.enclose(Kind::Apply, span, arguments)
            }
            _ if is_application(term) => self.enclose(Kind::Apply, span, arguments),
            (_, ";" | "else", 2) if let Some(parts) = conditional(term) => self.choose(parts, span),
            (_, ":-" | "-->" | "is" | "=", 2) | (_, "impure" | "semipure", 1) => {
                return self.lambda(term);
            }
            _ => return false,
        }
        true
    }

    fn choose(&mut self, [condition, then, otherwise]: [Term<'a>; 3], span: Span) {
        let grammar = std::mem::replace(&mut self.grammar, false);
        self.scopes.enter(RegionKind::Choice);
        self.enclose(Kind::Conditional, span, |this| {
            this.isolated(|this| this.guarded(condition, |this| this.expression(then)));
            this.within(RegionKind::Conjunction, |this| this.expression(otherwise));
        });
        self.scopes.leave();
        self.grammar = grammar;
    }

    /// False if `term` is no lambda.
    fn lambda(&mut self, term: Term<'a>) -> bool {
        let grammar = term.is("-->", 2);
        let (head, body) = split(term, if grammar { "-->" } else { ":-" });
        let Some((function, mut args)) = closure_parts(head) else { return false };
        let written = if grammar { args.len().saturating_sub(2) } else { args.len() };
        if grammar && (function || args.len() < 2) {
            return false;
        }
        let flow = |(index, (&arg, default))| match split(arg, "::").1 {
            Some(mode) => self.catalog.flow(self.module, mode),
            None if index >= written => self.catalog.flow(self.module, arg),
            None => ArgFlow::plain(default),
        };
        let modes = args.iter().zip(function_modes(args.len())).enumerate().map(flow).collect();
        args.truncate(written);
        let result = if function { args.pop() } else { None };

        let (start, first) = (self.stack.len(), self.tree.nodes.len());
        self.scopes.enter(RegionKind::Lambda);
        self.isolated(|this| {
            this.shadowing(&args, |this| {
                this.abstraction(&args, result, body, grammar, head.span())
            });
        });
        self.scopes.leave();
        let nodes = IdxRange::between(first, self.tree.nodes.len());
        self.tree.lambdas.push(Lambda { function, modes, nodes });
        if self.stack.len() - start
            != self.tree.lambdas[self.tree.lambdas.len() - 1].modes.len() + 1
        {
            self.error(head.span(), "a lambda takes `!.X` and `!:X` with a mode each, not `!X`");
            self.stack.truncate(start);
            self.leaf(Kind::Tuple, term.span());
        } else {
            self.adopt(start, Kind::Lambda(self.tree.lambdas.len() as u32 - 1), term.span());
        }
        true
    }

    fn field(&mut self, term: Term<'a>) -> (Name, Option<Term<'a>>) {
        let found = Name::of(term);
        if found.is_none() {
            self.error(term.span(), "this is not the name of a field");
        }
        found.map_or((Name { qualifier: None, base: Symbol::new("^") }, None), |(name, term)| {
            (name, Some(term))
        })
    }

    /// Replaces the top expression with the field that `fields` lead to.
    pub(super) fn select(&mut self, fields: Term<'a>, span: Span) {
        for field in operands(fields, "^") {
            let ((name, term), record) = (self.field(field), self.pop());
            self.enclose(Kind::Functor(Reference { name, written: None }), span, |this| {
                term.into_iter().flat_map(Term::args).for_each(|arg| this.expression(arg));
                this.stack.push(record);
            });
        }
    }

    /// Replaces the top expression with a copy in which `fields` lead to `value`.
    pub(super) fn update(&mut self, fields: Term<'a>, value: Term<'a>, span: Span) {
        let (field, rest) = split(fields, "^");
        let ((name, term), record) = (self.field(field), self.pop());
        let start = self.stack.len();
        term.into_iter().flat_map(Term::args).for_each(|arg| self.expression(arg));
        self.stack.push(record);
        if let Some(rest) = rest {
            let end = self.stack.len();
            for index in start..end {
                self.stack[index] = self.share(self.stack[index]);
            }
            self.adopt(end, Kind::Functor(Reference { name, written: None }), span);
            self.update(rest, value, span);
        } else {
            self.expression(value);
        }
        self.adopt(start, Kind::Functor(Reference { name: name.updater(), written: None }), span);
    }

    /// Pushes a variable with the value of `node`, and gives what now stands for `node` itself.
    fn share(&mut self, node: NodeId) -> NodeId {
        let (kind, span) = (self.tree.node(node).kind, self.tree.node(node).span);
        if matches!(kind, Kind::Variable(..)) {
            self.leaf(kind, span);
            return node;
        }
        let variable = Kind::Variable(self.scopes.fresh(), Symbol::ANONYMOUS);
        self.leaf(variable, span);
        self.enclose(Kind::Both, span, |this| {
            this.leaf(variable, span);
            this.stack.push(node);
        });
        self.pop()
    }
}
