//! The grammar's actions: they turn the top of a stack of items into terms.

mod faults;
mod precedence;
mod variables;

use crate::error::{Fault, MAX_NESTING};
use crate::term::Node;
use crate::token::{Class, Run, Word, WordId};
use crate::{Dialect, Notation, Operators, Span, Specifier, Symbol, TermKind, Terms};

use variables::Variables;

/// A place on the stack of items.
pub(crate) type Mark = u32;

/// The priority of Mercury's `` `name` ``.
const BACKQUOTE_PRIORITY: u16 = 120;

/// Room for the terms around a list, so that a long one does not make the arena grow twice.
const SPARE_NODES: usize = 64;

/// An operand or operator. Its node enters the arena with its siblings, when they get a parent.
#[derive(Clone, Copy, Debug)]
struct Item {
    node: Node,
    depth: u32,
    /// Set for an operator, whose node is its name as an atom, with its priority.
    specifier: Option<Specifier>,
    backquoted: bool,
}

impl Item {
    #[inline]
    fn operand(node: Node, depth: u32) -> Item {
        Item { node, depth, specifier: None, backquoted: false }
    }
}

/// Working memory that is kept from clause to clause.
#[derive(Debug, Default)]
pub(crate) struct Stacks {
    items: Vec<Item>,
    waiting: Vec<precedence::Waiting>,
    variables: Variables,
}

/// Builds one clause.
pub(crate) struct Builder<'b> {
    terms: &'b mut Terms,
    stacks: &'b mut Stacks,
    words: &'b [Word],
    operators: &'b Operators,
    dialect: Dialect,
}

impl<'b> Builder<'b> {
    pub(crate) fn new(
        terms: &'b mut Terms,
        stacks: &'b mut Stacks,
        words: &'b [Word],
        operators: &'b Operators,
        dialect: Dialect,
    ) -> Builder<'b> {
        stacks.items.clear();
        stacks.waiting.clear();
        stacks.variables.clear();
        Builder { terms, stacks, words, operators, dialect }
    }

    /// The clause's root, which is not yet in the arena, and the number of its variables.
    pub(crate) fn finish(self, root: Mark) -> (Node, u32) {
        (self.stacks.items[root as usize].node, self.stacks.variables.count())
    }

    /// Where the next item goes.
    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        self.stacks.items.len() as Mark
    }

    #[inline(always)]
    fn push(&mut self, item: Item) -> Mark {
        let mark = self.mark();
        self.stacks.items.push(item);
        mark
    }

    /// Puts `item` in place of all from `first` on.
    #[inline(always)]
    fn replace(&mut self, first: Mark, item: Item) -> Mark {
        self.stacks.items.truncate(first as usize);
        self.push(item)
    }

    pub(crate) fn words(&mut self, run: Run) -> Mark {
        let mark = self.mark();
        let mut words = self.words[run.first as usize..run.end as usize].iter();
        while let Some(&word) = words.next() {
            match word.class {
                Class::Compound(arity) => {
                    self.plain_compound(word, (&mut words).take(arity.into()))
                }
                _ => self.word(word),
            };
        }
        mark
    }

    /// Pushes a compound whose arguments are one node each, and so go straight into the arena.
    #[inline(always)]
    fn plain_compound(&mut self, functor: Word, arguments: impl Iterator<Item = &'b Word>) -> Mark {
        let link = self.terms.nodes.len() as u32;
        for &argument in arguments {
            let node = self.item(argument).node;
            self.terms.push(node);
        }
        let arity = self.terms.nodes.len() as u32 - link;
        let name = self.functor_name(functor.name, arity);
        let node = Node::new(TermKind::Compound, name, functor.span, Notation::Plain);
        self.push(Item::operand(Node { link, arity, ..node }, 1))
    }

    /// In ISO Prolog, `'.'(Head, Tail)` is a list cell.
    #[inline(always)]
    fn functor_name(&self, written: Symbol, arity: u32) -> Symbol {
        let is_cell = written == Symbol::DOT && arity == 2 && self.dialect.follows_iso();
        if is_cell { Symbol::LIST_CELL } else { written }
    }

    pub(crate) fn tag(&mut self, tag: WordId) -> Mark {
        self.word(self.words[tag as usize])
    }

    #[inline(always)]
    fn word(&mut self, word: Word) -> Mark {
        let item = self.item(word);
        self.push(item)
    }

    #[inline(always)]
    fn item(&mut self, Word { name, span, class }: Word) -> Item {
        let mut item = Item::operand(Node::new(TermKind::Atom, name, span, Notation::Plain), 0);
        match class {
            Class::Atom => {}
            Class::Variable => {
                item.node.kind = TermKind::Variable;
                item.node.link = self.stacks.variables.index(name, name == Symbol::ANONYMOUS);
            }
            Class::EmptyList => item.node.kind = TermKind::EmptyList,
            Class::Number => item.node.kind = TermKind::Number,
            Class::String => item.node.kind = TermKind::String,
            Class::Codes | Class::Chars => return self.text(name.as_str(), span, class),
            Class::Operator(specifier, priority) => {
                item.specifier = Some(specifier);
                item.node.priority = priority;
            }
            Class::Backquoted => {
                item.specifier = Some(Specifier::Yfx);
                item.node.priority = BACKQUOTE_PRIORITY;
                item.backquoted = true;
            }
            Class::Compound(_) => unreachable!("a compound is taken with its arguments"),
        }
        item
    }

    /// The list that quoted text stands for. Each of its parts has the span of the whole.
    #[cold]
    fn text(&mut self, text: &str, span: Span, class: Class) -> Item {
        let node = |kind, name| Node::new(kind, name, span, Notation::Text);
        let mut list = node(TermKind::EmptyList, Symbol::NIL);
        for c in text.chars().rev() {
            let element = match class {
                Class::Codes => node(TermKind::Number, Symbol::new(&u32::from(c).to_string())),
                _ => node(TermKind::Atom, Symbol::new(c.encode_utf8(&mut [0; 4]))),
            };
            list = self.cell(element, list, span, Notation::Text);
        }
        Item::operand(list, 1)
    }

    /// The list for `"text"||Tail`, which goes on after its characters.
    #[cold]
    fn text_with_tail(&mut self, mut text: Node, tail: Item, span: Span) -> Item {
        let mut elements = Vec::new();
        while text.arity == 2 {
            elements.push(self.terms.node(text.link));
            text = self.terms.node(text.link + 1);
        }
        let cells = elements.into_iter().rev();
        let list =
            cells.fold(tail.node, |rest, element| self.cell(element, rest, span, Notation::List));
        Item::operand(list, tail.depth + 1)
    }

    #[inline]
    fn cell(&mut self, head: Node, tail: Node, span: Span, notation: Notation) -> Node {
        let link = self.terms.nodes.len() as u32;
        self.terms.push(head);
        self.terms.push(tail);
        Node { link, arity: 2, ..Node::new(TermKind::Compound, Symbol::LIST_CELL, span, notation) }
    }

    /// Moves `arguments` into the arena, and gives their parent.
    #[inline(always)]
    fn adopt(terms: &mut Terms, mut parent: Node, arguments: &[Item]) -> Result<Item, Fault> {
        parent.kind = TermKind::Compound;
        parent.link = terms.nodes.len() as u32;
        parent.arity = arguments.len() as u32;
        arguments.iter().for_each(|argument| _ = terms.push(argument.node));
        let spines = [Symbol::COMMA, Symbol::SEMICOLON, Symbol::BAR, Symbol::LIST_CELL];
        let depth = match arguments {
            [first, rest] if rest.node.name == parent.name && spines.contains(&parent.name) => {
                // An else branch lies inside its if-then-else.
                let is_else = (parent.name == Symbol::SEMICOLON || parent.name == Symbol::BAR)
                    && [Symbol::IF_THEN, Symbol::SOFT_IF_THEN].contains(&first.node.name);
                (rest.depth + u32::from(is_else)).max(first.depth + 1)
            }
            _ => arguments.iter().map(|argument| argument.depth).max().unwrap_or(0) + 1,
        };
        within_limit(Item::operand(parent, depth))
    }

    /// Replaces the items from `first` on by a compound with them as arguments.
    #[inline(always)]
    fn gather(
        &mut self,
        name: Symbol,
        first: Mark,
        span: Span,
        notation: Notation,
    ) -> Result<Mark, Fault> {
        let parent = Node::new(TermKind::Compound, name, span, notation);
        let arguments = &self.stacks.items[first as usize..];
        let item = Self::adopt(self.terms, parent, arguments)?;
        Ok(self.replace(first, item))
    }

    #[inline]
    pub(crate) fn compound(
        &mut self,
        functor: WordId,
        first: Mark,
        end: u32,
    ) -> Result<Mark, Fault> {
        let functor = self.words[functor as usize];
        let name = self.functor_name(functor.name, self.mark() - first);
        self.gather(name, first, Span::new(functor.span.start(), end), Notation::Plain)
    }

    /// Applies the operand before `first` to the arguments from there on.
    pub(crate) fn apply(&mut self, first: Mark, end: u32) -> Result<Mark, Fault> {
        let start = self.terms.outer_span(&self.stacks.items[first as usize - 1].node).start();
        let name = match self.dialect {
            Dialect::Mercury => Symbol::APPLY,
            Dialect::Xsb => Symbol::new("apply"),
            _ => Symbol::new("call"),
        };
        self.gather(name, first - 1, Span::new(start, end), Notation::Apply)
    }

    pub(crate) fn parenthesize(&mut self, start: u32, term: Mark, end: u32) -> Mark {
        self.terms.parentheses.push(Span::new(start, end));
        self.stacks.items[term as usize].node.parentheses = self.terms.parentheses.len() as u32;
        term
    }

    pub(crate) fn empty_list(&mut self, start: u32, end: u32) -> Mark {
        self.word(Word { name: Symbol::NIL, span: Span::new(start, end), class: Class::EmptyList })
    }

    /// The list of the items from `first` on. The last of them is its tail, if it `has_tail`.
    pub(crate) fn list(
        &mut self,
        start: u32,
        first: Mark,
        has_tail: bool,
        end: u32,
    ) -> Result<Mark, Fault> {
        let nil =
            Node::new(TermKind::EmptyList, Symbol::NIL, Span::new(end - 1, end), Notation::List);
        let mut list = self.stacks.items.pop_if(|_| has_tail).unwrap_or(Item::operand(nil, 0));
        list.depth += u32::from(list.node.name != Symbol::LIST_CELL);
        self.terms.nodes.reserve(2 * (self.mark() - first) as usize + SPARE_NODES);
        for index in (first as usize..self.stacks.items.len()).rev() {
            let element = self.stacks.items[index];
            let span = Span::new(self.terms.outer_span(&element.node).start(), end);
            list.node = self.cell(element.node, list.node, span, Notation::List);
            list.depth = list.depth.max(element.depth + 1);
        }
        list.node.span = Span::new(start, end);
        Ok(self.replace(first, within_limit(list)?))
    }

    pub(crate) fn empty_braces(&mut self, start: u32, end: u32) -> Mark {
        self.word(Word { name: Symbol::BRACES, span: Span::new(start, end), class: Class::Atom })
    }

    pub(crate) fn braces(&mut self, start: u32, first: Mark, end: u32) -> Result<Mark, Fault> {
        // Mercury reads one term, and takes its conjuncts for the arguments.
        while self.dialect == Dialect::Mercury
            && let Some(Item { node, depth, .. }) =
                self.stacks.items.pop_if(|Item { node, .. }| {
                    (node.name, node.notation, node.parentheses)
                        == (Symbol::COMMA, Notation::Infix, 0)
                })
        {
            let sides = [node.link, node.link + 1].map(|side| self.terms.node(side));
            self.stacks.items.extend(sides.map(|side| Item::operand(side, depth)));
        }
        self.gather(Symbol::BRACES, first, Span::new(start, end), Notation::Braces)
    }

    /// Turns the sequence `Key : Value…` into a key and a value.
    pub(crate) fn pair(&mut self, first: Mark) -> Result<(), Fault> {
        let items = &self.stacks.items[first as usize..];
        let is_pair = matches!(items, [key, colon, _, ..]
            if matches!(key.node.kind, TermKind::Atom | TermKind::Number)
                && key.specifier.is_none()
                && colon.specifier.is_some()
                && colon.node.name == Symbol::COLON);
        if !is_pair {
            return Err(Fault::new(items[0].node.span, "expected `Key: Value` in a dict"));
        }
        self.resolve(first + 2)?;
        self.stacks.items.swap_remove(first as usize + 1);
        Ok(())
    }

    pub(crate) fn dict(&mut self, tag: Mark, end: u32) -> Result<Mark, Fault> {
        let start = self.stacks.items[tag as usize].node.span.start();
        self.gather(Symbol::DICT, tag, Span::new(start, end), Notation::Dict)
    }

    pub(crate) fn quasi_quotation(
        &mut self,
        start: u32,
        syntax: Mark,
        text: WordId,
    ) -> Result<Mark, Fault> {
        let text = self.words[text as usize];
        self.word(Word { span: Span::new(text.span.start() + 2, text.span.end() - 2), ..text });
        let span = Span::new(start, text.span.end());
        self.gather(Symbol::QUASI_QUOTATION, syntax, span, Notation::QuasiQuotation)
    }
}

#[inline]
fn within_limit(item: Item) -> Result<Item, Fault> {
    if item.depth as usize > MAX_NESTING {
        let start = item.node.span.start();
        return Err(Fault::too_deep(Span::new(start, start)));
    }
    Ok(item)
}
