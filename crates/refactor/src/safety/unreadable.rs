//! Puts in doubt the predicates that text with a syntax error may use.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{Builtin, BuiltinId, Usage};
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId, Predicate, words};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::Module;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Span, Symbol};

use super::facts::Facts;
use super::modules::{Modules, stem};
use super::obstacle::ObstacleKind;

/// A comment that starts further right than this is not taken for one.
const LONGEST_LINE: usize = 200;

/// The clauses of one file that could not be read.
struct Unreadable<'p> {
    file: FileId,
    is_mercury: bool,
    /// Where each word first stands.
    words: HashMap<&'p str, Span>,
    /// The namespaces that the text is a part of, and those that it may load.
    namespaces: HashSet<NamespaceId>,
}

impl<'p> Unreadable<'p> {
    fn new(modules: &Modules<'p>, file: FileId, source: &'p SourceFile) -> Unreadable<'p> {
        let (names, mut found) = (&modules.program.names, HashMap::new());
        let regions = names.regions();
        let own = regions[regions.partition_point(|it| it.file < file)..].iter();
        let own = own.take_while(|it| it.file == file).map(|it| it.namespace);
        let mut namespaces: HashSet<_> = own.chain(names.of_file(file)).collect();
        for skipped in &source.unreadable {
            let text = &source.source.text()[skipped.range()];
            for (offset, word) in words(text) {
                let start = skipped.start() + offset as u32;
                if !is_comment(source, start) {
                    found.entry(word).or_insert(Span::new(start, start + word.len() as u32));
                }
            }
            if text.starts_with(":-") || words(text).any(|(_, word)| loads(word)) {
                let paths = text.split(|c: char| c.is_whitespace() || "()[],'\"".contains(c));
                let files = paths.filter_map(|it| modules.by_stem.get(&stem(it))).flatten();
                namespaces.extend(files.filter_map(|&it| names.of_file(it)));
            }
        }
        Unreadable {
            file,
            is_mercury: source.language == Language::Mercury,
            words: found,
            namespaces,
        }
    }

    /// Where the text has all the words of a name.
    fn place_of(&self, name: Symbol) -> Option<Place> {
        let all = words(name.as_str()).map(|(_, word)| self.words.get(word).copied());
        Some(Place { file: self.file, span: all.reduce(|first, later| later.and(first))?? })
    }

    /// Whether the text may mean a predicate by its name. It does not if it is of another program,
    /// which has no way to that one.
    fn may_mean(&self, modules: &Modules<'_>, id: PredId) -> bool {
        let (program, predicate) = (modules.program, modules.program.predicate(id));
        if self.is_mercury || predicate.language == Language::Mercury {
            return self.is_mercury == (predicate.language == Language::Mercury);
        }
        let would_call = || {
            let (resolver, Predicate { name, arity, .. }) = (program.resolver(), predicate);
            let module = program.names.of_file(self.file).map_or(Module::Any, Module::Known);
            let callee = resolver.callee(self.file, module, *name, *arity);
            callee == Callee::Defined(id)
                || modules
                    .namesakes
                    .doubt(resolver, self.file, module, callee, *name, *arity)
                    .is_some()
        };
        self.namespaces.is_empty()
            || self.namespaces.iter().any(|&own| modules.runs_with(id, own))
            || (!predicate.is_in_user() && self.place_of(predicate.module).is_some())
            || (predicate.is_public() && would_call())
    }
}

/// All the text with a syntax error.
pub(super) struct UnreadableTexts<'p> {
    all: Vec<Unreadable<'p>>,
    /// The indices of those that have each word.
    by_word: HashMap<&'p str, Vec<usize>>,
}

impl<'p> UnreadableTexts<'p> {
    pub fn new(modules: &Modules<'p>) -> UnreadableTexts<'p> {
        let files = modules.program.project.files.iter().enumerate();
        let files = files.filter(|(_, source)| !source.unreadable.is_empty());
        let all: Vec<_> =
            files.map(|(at, source)| Unreadable::new(modules, FileId::new(at), source)).collect();
        let mut by_word: HashMap<_, Vec<_>> = HashMap::new();
        for (index, text) in all.iter().enumerate() {
            text.words.keys().for_each(|&word| by_word.entry(word).or_default().push(index));
        }
        UnreadableTexts { all, by_word }
    }

    /// The texts that have a name in them, each with its place.
    fn with_name(&self, name: Symbol) -> impl Iterator<Item = (&Unreadable<'p>, Place)> {
        let indices = words(name.as_str()).next().and_then(|(_, word)| self.by_word.get(word));
        let texts = indices.into_iter().flatten().map(|&index| &self.all[index]);
        texts.filter_map(move |text| Some((text, text.place_of(name)?)))
    }

    /// Whether some Prolog text has a name in it.
    pub fn may_hide(&self, name: Symbol) -> bool {
        self.with_name(name).any(|(text, _)| !text.is_mercury)
    }
}

/// Whether an offset is in a comment. After a quote on its line, that may be a text whose quote is lost.
fn is_comment(source: &SourceFile, offset: u32) -> bool {
    let comments = &source.comments[source.comments.partition_point(|it| it.end() <= offset)..];
    comments.first().filter(|it| it.start() <= offset).is_some_and(|comment| {
        let before = source.source.text()[..comment.start() as usize].bytes().rev();
        let mut line = before.take_while(|&it| it != b'\n').enumerate();
        line.all(|(length, byte)| length < LONGEST_LINE && !b"'\"`".contains(&byte))
    })
}

/// Whether a word is the name of a predicate or a directive that loads files.
fn loads(word: &str) -> bool {
    let name = Symbol::new(word);
    let mut rows = BuiltinId::named(name).map(BuiltinId::get).chain(Builtin::directive(name, 1));
    rows.any(|row| row.usages.contains(&Usage::Files))
}

pub(super) fn block(modules: &Modules<'_>, facts: &mut Facts) {
    let (program, texts) = (modules.program, modules.unreadable());
    let failed = [false, true].map(|mercury| {
        let mut files = program.project.reported();
        files.find(|(_, file)| file.failed && (file.language == Language::Mercury) == mercury)
    });
    for (index, predicate) in program.predicates.iter().enumerate() {
        let id = PredId::new(index);
        let failed = failed[usize::from(predicate.language == Language::Mercury)];
        let failed = failed.map(|(file, _)| Place { file, span: Span::default() });
        let hiding = |name| Some(texts.with_name(name).find(|it| it.0.may_mean(modules, id))?.1);
        let mut names = program.names.aliases(predicate.name).chain([predicate.name]);
        if let Some(place) = names.find_map(hiding).or(failed) {
            facts.block(id, ObstacleKind::Unreadable, place);
        }
    }
}
