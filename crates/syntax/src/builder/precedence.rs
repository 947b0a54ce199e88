//! A flat sequence of operands and operators to one term, by priority and without recursion.
//!
//! The sequence is reduced in place: the operands that are finished pile up at its start, while
//! the operators that still wait for their last operand are on a stack of their own.

use super::{Builder, Item, Mark, faults};
use crate::error::{Fault, excerpt};
use crate::ops::Fixity;
use crate::term::Node;
use crate::token::{Class, Word};
use crate::{Dialect, Notation, Operator, Span, Symbol, TermKind, chars};

/// An operator that has not yet got all its operands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waiting {
    operator: Operator,
    span: Span,
    backquoted: bool,
    /// A prefix operator with two operands that is still in its first.
    needs_second: bool,
}

impl Item {
    #[inline]
    fn fixity(&self) -> Option<Fixity> {
        self.specifier.map(|specifier| specifier.fixity())
    }

    #[inline]
    fn starts_term(&self) -> bool {
        matches!(self.fixity(), None | Some(Fixity::Prefix))
    }

    fn into_atom(self) -> Item {
        Item::operand(Node { priority: 0, ..self.node }, 0)
    }

    fn with_operator(self, operator: Operator) -> Item {
        let node = Node { priority: operator.priority(), ..self.node };
        Item { node, specifier: Some(operator.specifier()), ..self }
    }

    /// The priority that counts when it is an operand.
    #[inline]
    fn priority(&self) -> u16 {
        if self.node.parentheses == 0 { self.node.priority } else { 0 }
    }
}

impl Builder<'_> {
    /// Replaces the items from `first` on by the one term that they form.
    #[inline]
    pub(crate) fn resolve(&mut self, first: Mark) -> Result<Mark, Fault> {
        match &self.stacks.items[first as usize..] {
            [only] if only.specifier.is_none() => Ok(first),
            _ => self.resolve_operators(first as usize).map(|()| first),
        }
    }

    #[inline(never)]
    fn resolve_operators(&mut self, first: usize) -> Result<(), Fault> {
        let end = self.stacks.items.len();
        // The finished operands are `items[first..top]`.
        let mut top = first;
        let mut operand_due = true;
        for index in first..end {
            let mut item = self.stacks.items[index];
            if !operand_due && item.starts_term() {
                if self.apply_block(item, &mut top)? {
                    continue;
                }
                self.start_second_operand(&item, &mut top)?;
                operand_due = true;
            }
            if item.specifier.is_some() {
                item = self.reconsider(index, operand_due)?;
            }
            let Some(specifier) = item.specifier else {
                self.stacks.items[top] = item;
                top += 1;
                operand_due = false;
                continue;
            };
            let operator = Operator::new(item.node.priority, specifier, item.node.name);
            let fixity = specifier.fixity();
            let waiting = Waiting {
                operator,
                span: item.node.span,
                backquoted: item.backquoted,
                needs_second: fixity == Fixity::Prefix && specifier.arity() == 2,
            };
            if fixity != Fixity::Prefix {
                self.reduce_before(operator, &mut top)?;
            }
            operand_due = fixity != Fixity::Postfix;
            if operand_due {
                self.stacks.waiting.push(waiting);
            } else {
                self.reduce(waiting, &mut top)?;
            }
        }
        while let Some(waiting) = self.stacks.waiting.pop() {
            self.reduce(waiting, &mut top)?;
        }
        self.stacks.items.truncate(top);
        Ok(())
    }

    /// The operator at `index`, now that what follows is known: it may be an atom or postfix.
    #[inline(always)]
    fn reconsider(&mut self, index: usize, operand_due: bool) -> Result<Item, Fault> {
        let items = &mut self.stacks.items;
        let item = items[index];
        let has_operand = items.get(index + 1).is_some_and(Item::starts_term);
        let lacks = |side: &str| {
            let problem = format!("expected a term {side} `{}`", excerpt(item.node.name.as_str()));
            Fault::new(item.node.span, problem)
        };
        match item.fixity() {
            Some(Fixity::Prefix) if !has_operand => Ok(item.into_atom()),
            Some(Fixity::Prefix) => {
                // `dynamic = x` makes sense only if `dynamic` is an atom and `=` is not.
                if let [next, after, ..] = &mut items[index + 1..]
                    && (next.node.kind == TermKind::Atom && next.node.parentheses == 0)
                    && (next.specifier.is_none() && after.starts_term())
                    && let Some(infix) = self.operators.infix(next.node.name)
                {
                    *next = next.with_operator(infix);
                    return Ok(item.into_atom());
                }
                Ok(item)
            }
            _ if operand_due
                && !has_operand
                && item.node.name == Symbol::BAR
                && self.dialect.follows_iso() =>
            {
                Ok(item.into_atom())
            }
            _ if operand_due => Err(lacks("before")),
            Some(Fixity::Infix) if !has_operand => match self.operators.postfix(item.node.name) {
                Some(postfix) => Ok(item.with_operator(postfix)),
                None => Err(lacks("after")),
            },
            _ => Ok(item),
        }
    }

    /// Completes the waiting operators that belong to the left operand of `next`.
    #[inline]
    fn reduce_before(&mut self, next: Operator, top: &mut usize) -> Result<(), Fault> {
        // In `a xfy b yfx c` at one priority, SWI-Prolog groups to the left and others to the right.
        let leftwards = self.dialect.extends_swi();
        let belongs = |waiting: &mut Waiting| {
            waiting.operator.priority() <= next.operand_priorities().0
                && (leftwards || waiting.operator.operand_priorities().1 < next.priority())
        };
        while let Some(waiting) = self.stacks.waiting.pop_if(belongs) {
            self.reduce(waiting, top)?;
        }
        Ok(())
    }

    /// One term follows another, which only a prefix operator with two operands allows.
    fn start_second_operand(&mut self, next: &Item, top: &mut usize) -> Result<(), Fault> {
        let previous = self.stacks.items[*top - 1].node;
        let Some(binary) = self.stacks.waiting.iter().rposition(|it| it.needs_second) else {
            return Err(faults::missing_operator(
                &previous,
                &next.node,
                self.terms.outer_span(&next.node),
                self.dialect,
            ));
        };
        while self.stacks.waiting.len() > binary + 1
            && let Some(waiting) = self.stacks.waiting.pop()
        {
            self.reduce(waiting, top)?;
        }
        self.stacks.waiting[binary].needs_second = false;
        Ok(())
    }

    /// Reads SWI-Prolog's `a[1]` as `[]([1], a)` if `[]` is a postfix operator, and likewise `{}`.
    fn apply_block(&mut self, block: Item, top: &mut usize) -> Result<bool, Fault> {
        let name = match block.node {
            Node { parentheses: 1.., .. } => return Ok(false),
            Node { notation: Notation::List, .. } | Node { kind: TermKind::EmptyList, .. } => {
                Symbol::NIL
            }
            Node { notation: Notation::Braces, .. } => Symbol::BRACES,
            _ => return Ok(false),
        };
        let Some(operator) = self.operators.postfix(name) else { return Ok(false) };
        self.reduce_before(operator, top)?;
        let operand = self.stacks.items[*top - 1];
        let span = self.terms.outer_span(&operand.node).cover(block.node.span);
        let mut parent = Node::new(TermKind::Compound, name, span, Notation::Postfix);
        parent.priority = operator.priority();
        self.stacks.items[*top - 1] = Self::adopt(self.terms, parent, &[block, operand])?;
        Ok(true)
    }

    /// Applies an operator to the last finished operands.
    #[inline]
    fn reduce(&mut self, waiting: Waiting, top: &mut usize) -> Result<(), Fault> {
        let Waiting { operator, span, .. } = waiting;
        if waiting.needs_second {
            let name = excerpt(operator.name().as_str());
            return Err(Fault::new(span, format!("expected two terms after `{name}`")));
        }
        let first = *top - operator.specifier().arity();
        let operands = &self.stacks.items[first..*top];
        let (left, right) = (&operands[0], &operands[operands.len() - 1]);
        let (left_limit, right_limit) = operator.operand_priorities();
        for (operand, limit) in [(left, left_limit), (right, right_limit)] {
            if operand.priority() > limit && !self.tolerates(operand) {
                return Err(faults::clash(operator.name(), span, operand.node.name));
            }
        }
        let notation = match operator.specifier().fixity() {
            Fixity::Prefix => Notation::Prefix,
            Fixity::Postfix => Notation::Postfix,
            Fixity::Infix if operator.name() == Symbol::DOT && self.dialect.extends_swi() => {
                Notation::DictCall
            }
            Fixity::Infix => Notation::Infix,
        };
        let whole =
            span.cover(self.terms.outer_span(&left.node)).cover(self.terms.outer_span(&right.node));
        let mut parent = Node::new(TermKind::Compound, operator.name(), whole, notation);
        parent.priority = operator.priority();
        self.stacks.items[first] = if waiting.backquoted {
            self.backquoted(parent, span, *left, *right)?
        } else if operator.name() == Symbol::BARS && left.node.notation == Notation::Text {
            let (text, tail) = (left.node, *right);
            self.text_with_tail(text, tail, whole)
        } else {
            Self::adopt(self.terms, parent, operands)?
        };
        *top = first + 1;
        Ok(())
    }

    /// Whether an operand may exceed its priority. Mercury's `not some [X] Goal` has one reading.
    fn tolerates(&self, operand: &Item) -> bool {
        self.dialect == Dialect::Mercury && operand.node.notation == Notation::Prefix
    }

    /// The term for Mercury's ``Left `name` Right``, where the name stands at `span`.
    fn backquoted(
        &mut self,
        parent: Node,
        span: Span,
        left: Item,
        right: Item,
    ) -> Result<Item, Fault> {
        let text = parent.name.as_str();
        let span = Span::new(span.start() + 1, span.end() - 1);
        if text.starts_with(chars::starts_variable) {
            let function = self.item(Word { name: parent.name, span, class: Class::Variable });
            let parent = Node { name: Symbol::APPLY, ..parent };
            return Self::adopt(self.terms, parent, &[function, left, right]);
        }
        let (modules, name) = text.split_at(qualifier_length(text));
        let call = Node { name: Symbol::new(name), ..parent };
        let call = Self::adopt(self.terms, call, &[left, right])?;
        let mut qualifier = None;
        for module in modules.split_terminator('.') {
            let module = self.item(Word { name: Symbol::new(module), span, class: Class::Atom });
            let dot = Node { name: Symbol::DOT, span, ..parent };
            qualifier = Some(match qualifier {
                Some(outer) => Self::adopt(self.terms, dot, &[outer, module])?,
                None => module,
            });
        }
        let Some(qualifier) = qualifier else { return Ok(call) };
        Self::adopt(self.terms, Node { name: Symbol::DOT, ..parent }, &[qualifier, call])
    }
}

/// The length of the `module.` parts that start a name, which may itself hold dots, as `..` does.
fn qualifier_length(name: &str) -> usize {
    let is_module = |part: &&str| part.starts_with(chars::starts_atom) && part.ends_with('.');
    name.split_inclusive('.').take_while(is_module).map(str::len).sum()
}
