//! Obstacles in text that is no term: `hornflow: keep` comments, and what could not be read.

use hashbrown::HashMap;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_ir::internal::refs::ReferenceKind;
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Language, Program};
use hornflow_syntax::Span;

use super::facts::Facts;
use super::obstacle::ObstacleKind;

/// The runs of letters and digits in `text`, and those of symbol characters, with their offsets.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let class = |c: char| match c {
        _ if c.is_alphanumeric() || c == '_' => Some(true),
        _ if c.is_whitespace() || "()[]{},|'\"`%".contains(c) => None,
        _ => Some(false),
    };
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + text[at..].find(|c| class(c).is_some())?;
        let kind = text[start..].chars().next().and_then(class);
        at = text[start..].find(|c| class(c) != kind).map_or(text.len(), |length| start + length);
        Some((start, &text[start..at]))
    })
}

/// The first place where each word stands in a clause that could not be read.
pub(super) struct Unreadable<'p> {
    words: HashMap<(bool, &'p str), Place>,
}

impl<'p> Unreadable<'p> {
    pub fn new(program: &'p Program) -> Unreadable<'p> {
        let mut found = HashMap::new();
        for (index, source) in program.project.files.iter().enumerate() {
            for skipped in &source.unreadable {
                for (offset, word) in words(&source.source.text()[skipped.range()]) {
                    let start = skipped.start() + offset as u32;
                    let span = Span::new(start, start + word.len() as u32);
                    let place = Place { file: FileId::new(index), span };
                    found.entry((source.language == Language::Mercury, word)).or_insert(place);
                }
            }
        }
        Unreadable { words: found }
    }

    /// Where such a clause may use a predicate of this name.
    pub fn hiding(&self, language: Language, name: &'p str) -> Option<Place> {
        let find = |(_, word)| self.words.get(&(language == Language::Mercury, word)).copied();
        words(name).map(find).reduce(|first, later| later.and(first))?
    }
}

/// Blocks the predicates that unreadable text may use.
pub(super) fn block_unreadable(program: &Program, facts: &mut Facts) {
    let unreadable = Unreadable::new(program);
    let failed = [false, true].map(|mercury| {
        let mut files = program.project.reported();
        files.find(|(_, file)| file.failed && (file.language == Language::Mercury) == mercury)
    });
    for (index, predicate) in program.predicates.iter().enumerate() {
        let failed = failed[usize::from(predicate.language == Language::Mercury)];
        let failed = failed.map(|(file, _)| Place { file, span: Span::default() });
        if let Some(place) = program
            .names
            .aliases(predicate.name)
            .chain([predicate.name])
            .find_map(|name| unreadable.hiding(predicate.language, name.as_str()))
            .or(failed)
        {
            facts.block(PredId::new(index), ObstacleKind::Unreadable, place);
        }
    }
}

/// Blocks the predicates that a comment keeps.
pub(super) fn block_kept(program: &Program, facts: &mut Facts) {
    let mut requests = Vec::new();
    for (file, source) in program.project.reported() {
        for &span in &source.comments {
            requests.extend(kept_text(source, span).map(|kept| (Place { file, span }, kept)));
        }
    }
    if requests.is_empty() {
        return;
    }
    let heads = program
        .refs()
        .all()
        .iter()
        .filter(|it| it.kind == ReferenceKind::Head)
        .filter_map(|it| Some((it.place, it.callee.defined()?)));
    let first_places = program.predicates.iter().enumerate();
    let first_places =
        first_places.filter(|(_, predicate)| predicate.arity > 0 || predicate.reported);
    let first_places = first_places.map(|(index, predicate)| (predicate.place, PredId::new(index)));
    let mut heads: Vec<_> = heads.chain(first_places).collect();
    heads.sort_unstable();
    for (comment, kept) in requests {
        let rank = |offset| {
            heads.partition_point(|(head, _)| {
                (head.file, head.span.start()) < (comment.file, offset)
            })
        };
        let first = rank(kept.start());
        let rest_of_file = heads[first..rank(u32::MAX)].iter();
        // After a directive that defines nothing, it is the next predicate that is meant.
        for &(_, predicate) in rest_of_file.take((rank(kept.end()) - first).max(1)) {
            facts.block(predicate, ObstacleKind::Kept, comment);
        }
    }
}

/// The text whose predicates a comment keeps: the file, the clause that it is in or ends the line
/// of, or else the next.
fn kept_text(file: &SourceFile, comment: Span) -> Option<Span> {
    let (_, request) = file.source.slice(comment).split_once("hornflow:")?;
    let rest = request.trim_start().strip_prefix("keep")?;
    if rest.starts_with("-file") {
        return Some(Span::new(0, u32::MAX));
    }
    let next = file.items.partition_point(|item| item.span.end() <= comment.start());
    let line = |offset| file.source.line(offset);
    let before =
        file.items[..next].last().filter(|item| line(item.span.end()) == line(comment.start()));
    Some(before.or(file.items.get(next))?.span)
}
