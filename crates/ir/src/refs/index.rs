//! Every reference of a program: by place and by predicate.

use hornflow_syntax::Span;
use rayon::prelude::*;

use super::callee_cache::CalleeCache;
use super::namesakes::Namesakes;
use super::reading::{Named, Reading, Unit};
use super::reference::{Reference, ReferenceKind};
use super::resolver::Resolver;
use crate::front::mercury;
use crate::front::prolog::Region;
use crate::model::digraph::Lists;
use crate::model::origin::{FileId, Place};
use crate::model::predicate::PredId;

/// About as much text as holds one reference, comments included.
const BYTES_PER_REFERENCE: usize = 48;

/// The places that name predicates, in Prolog and in Mercury, built-in and unknown ones too.
#[derive(Debug)]
pub struct Refs {
    /// In the order of their files and names. Text that several modules include is listed for each.
    all: Vec<Reference>,
    /// For each predicate, the indexes of the references to it.
    to: Lists,

    pub namesakes: Namesakes,
}

impl Refs {
    pub(crate) fn new(resolver: Resolver<'_>) -> Refs {
        let _span = tracing::info_span!("refs").entered();
        let namesakes = Namesakes::new(resolver);
        let mut readings: Vec<_> =
            resolver.names.regions().chunk_by(|one, other| one.file == other.file).collect();
        readings.sort_by_key(|regions| regions[0].file);
        let by_file: Vec<_> =
            readings.chunk_by(|one, other| one[0].file == other[0].file).collect();
        let of_file = |readings: &[&[Region]]| {
            let mut found = in_file(resolver, &namesakes, readings[0]);
            for regions in &readings[1..] {
                found.append(&mut in_file(resolver, &namesakes, regions));
            }
            if readings.len() > 1 {
                put_in_text_order(&mut found);
            }
            found
        };
        let mut files: Vec<_> = by_file.into_par_iter().with_max_len(1).map(of_file).collect();
        files.push(mercury::references(resolver.project, resolver.predicates));
        // A project that is one large table has its references in place already.
        let mut all = std::mem::take(&mut files[0]);
        all.reserve_exact(files.iter().map(Vec::len).sum());
        files.into_iter().for_each(|mut file| all.append(&mut file));

        let place = |it: &Reference| (it.place.file, it.name.start());
        if !all.is_sorted_by_key(place) {
            all.par_sort_by_key(place);
        }
        let targets =
            (0..).zip(&all).filter_map(|(index, it)| Some((it.callee.defined()?.0, index)));
        Refs { to: Lists::grouped(resolver.predicates.len(), targets), all, namesakes }
    }

    pub fn all(&self) -> &[Reference] {
        &self.all
    }

    /// Where a predicate is named, in text order.
    pub fn to(&self, id: PredId) -> impl Iterator<Item = &Reference> + Clone {
        self.to.get(id.0).iter().map(|&index| &self.all[index as usize])
    }

    /// The references whose names start inside a place, in text order.
    pub fn inside(&self, Place { file, span }: Place) -> &[Reference] {
        let before = |offset| {
            self.all.partition_point(|it| (it.place.file, it.name.start()) < (file, offset))
        };
        &self.all[before(span.start())..before(span.end())]
    }

    /// Those of a file, in text order.
    pub fn of_file(&self, file: FileId) -> &[Reference] {
        self.inside(Place { file, span: Span::new(0, u32::MAX) })
    }

    /// The reference whose name holds or ends at an offset. A sure one is preferred.
    pub fn at(&self, file: FileId, offset: u32) -> Option<&Reference> {
        let earlier = self.inside(Place { file, span: Span::new(0, offset.saturating_add(1)) });
        let start = earlier.last()?.name.start();
        let last = earlier.iter().rev().take_while(|it| it.name.start() == start);
        last.filter(|it| offset <= it.name.end()).min_by_key(|it| it.doubt.is_some())
    }
}

pub(super) fn in_file(
    resolver: Resolver<'_>,
    namesakes: &Namesakes,
    regions: &[Region],
) -> Vec<Reference> {
    let source = resolver.project.file(regions[0].file);
    let expected = source.source.text().len() / BYTES_PER_REFERENCE;
    let mut found = Vec::with_capacity(expected.max(source.items.len()));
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
    // Text that several modules include is read once for each.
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
