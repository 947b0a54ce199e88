//! Every reference of a program: by place and by predicate.

use hornflow_syntax::Span;
use rayon::prelude::*;

use super::callee_cache::CalleeCache;
use super::namesakes::Namesakes;
use super::reading::{Named, Reading, Unit};
use super::reference::{Reference, ReferenceKind};
use super::resolver::Resolver;
use crate::front::builder::take_tight;
use crate::front::mercury;
use crate::front::prolog::Region;
use crate::model::digraph::Lists;
use crate::model::origin::{FileId, Place};
use crate::model::predicate::PredId;

/// So many files share one buffer.
const FILES_PER_JOB: usize = 8;

/// The places that name predicates, in Prolog and in Mercury, built-in and unknown ones too.
#[derive(Debug)]
pub struct Refs {
    /// For each file, in the order of their names. Text that several modules include is listed for each.
    by_file: Vec<Vec<Reference>>,
    /// For each predicate, the references to it, each by its file and its index there.
    to: Lists<(FileId, u32)>,
    pub namesakes: Namesakes,
}

impl Refs {
    pub(crate) fn new(resolver: Resolver<'_>) -> Refs {
        let _span = tracing::info_span!("refs").entered();
        let namesakes = Namesakes::new(resolver);
        let mut readings = vec![Vec::new(); resolver.project.files.len()];
        for regions in resolver.names.regions().chunk_by(|one, other| one.file == other.file) {
            readings[regions[0].file.index()].push(regions);
        }
        let mut by_file = vec![Vec::new(); readings.len()];
        for reference in mercury::references(resolver.project, resolver.predicates) {
            by_file[reference.place.file.index()].push(reference);
        }
        let fill = |buffer: &mut Vec<Reference>,
                    (found, readings): (&mut Vec<_>, Vec<&[Region]>)| {
            if !readings.is_empty() {
                readings
                    .iter()
                    .for_each(|regions| add_of_file(resolver, &namesakes, regions, buffer));
                *found = take_tight(buffer);
            }
            put_in_text_order(found);
            let target = |(index, it): (u32, &Reference)| {
                Some((it.callee.defined()?.0, (it.place.file, index)))
            };
            (0..).zip(&*found).filter_map(target).collect()
        };
        let targets: Vec<Vec<_>> = by_file
            .par_iter_mut()
            .zip(readings)
            .with_max_len(FILES_PER_JOB)
            .map_init(Vec::new, fill)
            .collect();
        let to = Lists::grouped(resolver.predicates.len(), targets.iter().flatten().copied());
        Refs { by_file, to, namesakes }
    }

    /// In the order of their files and names.
    pub fn all(&self) -> impl Iterator<Item = &Reference> + Clone {
        self.by_file.iter().flatten()
    }

    /// Those of each file.
    pub fn by_file(&self) -> impl Iterator<Item = &[Reference]> {
        self.by_file.iter().map(Vec::as_slice)
    }

    pub fn count(&self) -> usize {
        self.by_file.iter().map(Vec::len).sum()
    }

    /// Where a predicate is named, in text order.
    pub fn to(&self, id: PredId) -> impl Iterator<Item = &Reference> + Clone {
        self.to.get(id.0).iter().map(|&(file, index)| &self.of_file(file)[index as usize])
    }

    /// The references whose names start inside a place, in text order.
    pub fn inside(&self, Place { file, span }: Place) -> &[Reference] {
        let all = self.of_file(file);
        let before = |offset| all.partition_point(|it| it.name.start() < offset);
        &all[before(span.start())..before(span.end())]
    }

    /// Those of a file, in text order.
    pub fn of_file(&self, file: FileId) -> &[Reference] {
        self.by_file.get(file.index()).map_or(&[], Vec::as_slice)
    }

    /// The reference whose name holds or ends at an offset. A sure one is preferred.
    pub fn at(&self, file: FileId, offset: u32) -> Option<&Reference> {
        let earlier = self.inside(Place { file, span: Span::new(0, offset.saturating_add(1)) });
        let start = earlier.last()?.name.start();
        let last = earlier.iter().rev().take_while(|it| it.name.start() == start);
        last.filter(|it| offset <= it.name.end()).min_by_key(|it| it.doubt.is_some())
    }
}

/// Adds the references of one reading of a file, nearly in text order.
fn add_of_file(
    resolver: Resolver<'_>,
    namesakes: &Namesakes,
    regions: &[Region],
    found: &mut Vec<Reference>,
) {
    let source = resolver.project.file(regions[0].file);
    found.reserve(source.items.len());
    let mut documented = resolver.documented(regions).into_iter().peekable();
    let (mut reading, mut callees) = (Reading::default(), CalleeCache::default());
    for unit @ Unit { file, .. } in regions.iter().flat_map(|region| resolver.units(region)) {
        let (start, end) = (found.len(), source.items[unit.item as usize].span.end());
        found.extend(std::iter::from_fn(|| documented.next_if(|it| it.name.start() < end)));
        resolver.read_cached(unit, &mut reading, Some(&mut callees));
        found.extend(reading.named.iter().map(|named| {
            let is_resolved = !matches!(named.kind, ReferenceKind::Head | ReferenceKind::Template);
            let doubt = || {
                namesakes.doubt(
                    resolver,
                    file,
                    named.scope.module,
                    named.callee,
                    named.term.name(),
                    named.arity,
                )
            };
            let caller = reading.caller(named.within).and_then(|head| head.callee.defined());
            Reference {
                caller,
                doubt: is_resolved.then(doubt).flatten(),
                ..resolver.reference(unit, named)
            }
        }));
        put_in_text_order(&mut found[start..]);
    }
    found.extend(documented);
}

pub(super) fn in_file(
    resolver: Resolver<'_>,
    namesakes: &Namesakes,
    regions: &[Region],
) -> Vec<Reference> {
    let mut found = Vec::new();
    add_of_file(resolver, namesakes, regions, &mut found);
    put_in_text_order(&mut found);
    found
}

fn put_in_text_order(references: &mut [Reference]) {
    if !references.is_sorted_by_key(|it| it.name.start()) {
        references.sort_by_cached_key(|it| it.name.start());
    }
}

impl Resolver<'_> {
    /// The reference that a term of a unit is, without its caller and doubts.
    pub fn reference(&self, unit: Unit, named: &Named<'_>) -> Reference {
        let source = self.project.file(unit.file);
        let blank = Reference::new(
            named.callee,
            named.arity,
            named.kind,
            Place { file: unit.file, span: named.span },
        );
        let skipped = !source.items[unit.item as usize].active;
        Reference {
            unit: Some(unit),
            inferred: named.inferred,
            skipped,
            ..blank.written(source, named.term, named.args.iter().copied())
        }
    }
}
