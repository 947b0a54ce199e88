//! What the scanner hands to the grammar.

use crate::{Span, Specifier, Symbol};

/// A terminal of the grammar. Closing brackets carry the offset past their last byte, and other
/// punctuation the offset of its first.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    /// Words with no bracket or separator between them, but for those of a [`Class::Compound`].
    Words(Run),
    /// Arguments that are one word each, with the separators between them.
    PlainArguments(Run),
    /// A name and the `(` that touches it.
    Functor(WordId),
    /// A dict's tag and the `{` that touches it.
    DictOpen(WordId),
    /// The `||Text|}` that ends a quasi quotation.
    QuasiText(WordId),
    /// A comma that is no operator.
    Separator(u32),
    /// The bar in a list.
    Tail(u32),
    Open(u32),
    /// In Mercury, a `(` that touches the term before it.
    ApplyOpen(u32),
    Close(u32),
    ListOpen(u32),
    ListClose(u32),
    BraceOpen(u32),
    BraceClose(u32),
    QuasiOpen(u32),
    Stop,
}

/// A word's place among those of its clause.
pub(crate) type WordId = u32;

/// Words that follow one another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) first: WordId,
    pub(crate) end: WordId,
}

/// The tokens of one clause. Words go to the parser in runs, which spares it most of its steps.
#[derive(Debug, Default)]
pub(crate) struct Tokens {
    pub(crate) terminals: Vec<Token>,
    pub(crate) words: Vec<Word>,
}

impl Tokens {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.terminals.clear();
        self.words.clear();
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, token: Token) {
        self.terminals.push(token);
    }

    /// Keeps a word for a token to refer to.
    #[inline(always)]
    pub(crate) fn keep(&mut self, word: Word) -> WordId {
        let id = self.words.len() as WordId;
        self.words.push(word);
        id
    }

    #[inline(always)]
    pub(crate) fn push_word(&mut self, word: Word) {
        let first = self.keep(word);
        self.push_words(Run { first, end: first + 1 });
    }

    #[inline(always)]
    fn push_words(&mut self, words: Run) {
        match self.terminals.last_mut() {
            Some(Token::Words(run)) => run.end = words.end,
            _ => self.push(Token::Words(words)),
        }
    }

    /// Adds a closing bracket. If that ends `[]`, or a compound with only plain arguments, the
    /// whole term becomes words.
    #[inline(always)]
    pub(crate) fn close(&mut self, token: Token) {
        use Token::{Close, Functor, ListClose, ListOpen, PlainArguments};
        match (&self.terminals[..], token) {
            (&[.., Functor(first), PlainArguments(arguments)], Close(end))
                if let Ok(arity) = u16::try_from(arguments.end - arguments.first) =>
            {
                let functor = &mut self.words[first as usize];
                functor.span = Span::new(functor.span.start(), end);
                functor.class = Class::Compound(arity);
                self.terminals.truncate(self.terminals.len() - 2);
                self.push_words(Run { first, end: arguments.end });
            }
            (&[.., ListOpen(start)], ListClose(end)) if end - start == 2 => {
                let span = Span::new(start, end);
                self.terminals.pop();
                self.push_word(Word { name: Symbol::NIL, span, class: Class::EmptyList });
            }
            _ => self.push(token),
        }
    }

    /// Notes that an argument or a list's element has ended, and may have been a lone operand.
    #[inline(always)]
    pub(crate) fn end_argument(&mut self) {
        use Token::{Functor, ListOpen, PlainArguments, Separator, Words};
        let Some(&Words(last)) = self.terminals.last() else { return };
        if last.end - last.first > 1 || !self.words[last.first as usize].class.is_leaf() {
            return;
        }
        match &mut self.terminals[..] {
            [.., PlainArguments(run), Separator(_), _] => {
                run.end = last.end;
                self.terminals.truncate(self.terminals.len() - 2);
            }
            [.., Functor(_) | ListOpen(_) | Separator(_), token] => *token = PlainArguments(last),
            _ => {}
        }
    }
}

/// A constant, variable or operator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub(crate) name: Symbol,
    pub(crate) span: Span,
    pub(crate) class: Class,
}

/// What a word is, where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Variable,
    Atom,
    EmptyList,
    Number,
    String,
    /// Quoted text that stands for a list of codes.
    Codes,
    /// Quoted text that stands for a list of characters.
    Chars,
    /// An operator, with its priority.
    Operator(Specifier, u16),
    /// Mercury's `` `name` ``.
    Backquoted,
    /// The name of a compound, with the span of the whole. The next so many words are its arguments.
    Compound(u16),
}

impl Class {
    /// Whether the word is an operand that makes a single node.
    #[inline]
    fn is_leaf(self) -> bool {
        use Class::{Atom, EmptyList, Number, String, Variable};
        matches!(self, Variable | Atom | EmptyList | Number | String)
    }
}
