//! Walks two predicates term by term, in the order in which they run.
//!
//! The alignment that `compare` shows may pair any goal with any other. To make one predicate of
//! two, nothing may move, and each call must mean the same. So this walk trusts no hash and no
//! guess: it takes only the mapping of the arguments, and checks the rest against the text.

use std::cell::OnceCell;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{Construct, Trait, Usage};
use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause};
use hornflow_ir::internal::refs::{Form, Primitive, Reference, ReferenceKind, control_usages};
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Notation, Term, TermId, TermKind};
use smallvec::SmallVec;

use super::declarations::{disagreement, item_of};
use super::mismatch::{Mismatch, MismatchKind};
use crate::similarity::written::list_parts;
use crate::similarity::{Classes, CloneKind};

/// Two predicates that correspond clause by clause.
#[derive(Clone, Debug)]
pub struct Twins {
    pub ids: [PredId; 2],
    /// The second's position for each argument of the first.
    pub mapping: Vec<usize>,
}

/// A predicate's clauses in text order, those in skipped `:- if` branches too.
pub fn written_clauses(program: &Program, id: PredId) -> Vec<(FileId, usize)> {
    let heads = program.refs().to(id).filter(|it| it.kind == ReferenceKind::Head);
    let mut clauses: Vec<_> = heads.map(|it| (it.place.file, item_of(program, it.place))).collect();
    clauses.dedup();
    clauses
}

/// Checks that two predicates are exact clones which run alike. It gives them first, and then the
/// pairs of their callees that are.
pub fn twins(program: &Program, ids: [PredId; 2]) -> Result<Vec<Twins>, Mismatch> {
    Lockstep::new(program).exact(ids)
}

pub(super) struct Lockstep<'p> {
    program: &'p Program,
    classes: OnceCell<Classes>,
}

/// One predicate's clause.
pub(super) struct Side<'p> {
    pub id: FileId,
    pub file: &'p SourceFile,
    pub item: usize,
    references: HashMap<TermId, SmallVec<[&'p Reference; 1]>>,
    /// For each variable, the other side's that corresponds to it.
    pub counterparts: HashMap<u32, u32>,
}

/// What sets two paired clauses apart.
pub(super) struct Paired<'p> {
    pub sides: [Side<'p>; 2],
    /// The first clause's head, and its recursive calls.
    pub own: Vec<(Term<'p>, Position)>,
    /// The first clause's variables, outside the differences.
    pub variables: Vec<Term<'p>>,
    pub differences: Vec<Difference<'p>>,
}

pub(super) struct Difference<'p> {
    pub terms: [Term<'p>; 2],
    /// Only the names differ, of two goals that get this many more arguments.
    pub supplied: Option<usize>,
    pub position: Position,
}

/// What is known of the place where two terms stand.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// How they are run, if they are.
    usage: Option<Usage>,
    /// They may not differ.
    fixed: bool,
    pub in_head: bool,
    /// In the head or the guard of a `=>` rule.
    pub is_matched: bool,
    /// In a lambda, which may not see the clause's variables.
    pub in_lambda: bool,
    /// In the goal of `bagof/3` or its kin.
    pub is_grouped: bool,
    /// The predicate whose argument they are in.
    pub host: Option<PredId>,
}

/// Decides whether two callees stand for each other, and by which mapping.
pub(super) type Pairer<'a> = dyn FnMut([PredId; 2]) -> Option<Vec<usize>> + 'a;

impl<'p> Lockstep<'p> {
    pub fn new(program: &'p Program) -> Lockstep<'p> {
        Lockstep { program, classes: OnceCell::new() }
    }

    fn relate(&self, ids: [PredId; 2]) -> Result<Twins, MismatchKind> {
        let classes = self.classes.get_or_init(|| Classes::new(self.program));
        match classes.relate(self.program, ids[0], ids[1]) {
            None => Err(MismatchKind::NotClones),
            Some((CloneKind::Reordered, _)) => Err(MismatchKind::Reordered),
            Some((_, mapping)) => {
                Ok(Twins { ids, mapping: mapping.into_iter().flatten().collect() })
            }
        }
    }

    /// As [`twins`]. Each pair is taken for alike until its own turn comes.
    pub fn exact(&self, ids: [PredId; 2]) -> Result<Vec<Twins>, Mismatch> {
        let first =
            self.relate(ids).map_err(|kind| kind.at(self.program.predicate(ids[1]).place))?;
        let (mut all, mut next) = (vec![first], 0);
        let mut known: HashMap<[PredId; 2], usize> = [(ids, 0)].into();
        while let Some(twins) = all.get(next).cloned() {
            let mut pairer = |ids| {
                if !known.contains_key(&ids) {
                    all.push(self.relate(ids).ok()?);
                    known.insert(ids, all.len() - 1);
                }
                Some(all[known[&ids]].mapping.clone())
            };
            self.clauses(&twins, true, &mut pairer)?;
            next += 1;
        }
        Ok(all)
    }

    /// Pairs the clauses of two predicates in their order. If `exact`, they may not differ.
    pub fn clauses(
        &self,
        twins: &Twins,
        exact: bool,
        pairer: &mut Pairer<'_>,
    ) -> Result<Vec<Paired<'p>>, Mismatch> {
        let program = self.program;
        let predicates = twins.ids.map(|id| program.predicate(id));
        let [first, second] = twins.ids.map(|id| written_clauses(program, id));
        let place = predicates[1].place;
        if let Some(open) = predicates.iter().find(|it| it.dynamic || it.multifile || it.foreign) {
            return Err(MismatchKind::Open.at(open.place));
        }
        let outline = predicates.map(|it| (it.kind, it.language));
        if first.is_empty() || first.len() != second.len() || outline[0] != outline[1] {
            return Err(MismatchKind::Clauses.at(place));
        }
        if let Some(place) = disagreement(program, twins.ids, &twins.mapping) {
            return Err(MismatchKind::Declarations.at(place));
        }
        let pair = |(one, other)| {
            let sides = [Side::new(program, one), Side::new(program, other)];
            let (own, variables, differences) = Default::default();
            let paired = Paired { sides, own, variables, differences };
            Walk { program, twins, exact, pairer, paired, pending: Vec::new() }.run()
        };
        first.into_iter().zip(second).map(pair).collect()
    }
}

impl<'p> Side<'p> {
    fn new(program: &'p Program, (id, item): (FileId, usize)) -> Side<'p> {
        let (file, mut references) = (program.project.file(id), HashMap::<_, SmallVec<_>>::new());
        for reference in program.refs().inside(Place { file: id, span: file.items[item].span }) {
            reference
                .term
                .into_iter()
                .for_each(|it| references.entry(it).or_default().push(reference));
        }
        Side { id, file, item, references, counterparts: HashMap::new() }
    }

    pub fn term(&self) -> Term<'p> {
        self.file.term(&self.file.items[self.item])
    }

    pub fn place(&self, term: Term<'_>) -> Place {
        Place { file: self.id, span: term.span() }
    }

    fn references(&self, term: Term<'_>) -> &[&'p Reference] {
        self.references.get(&term.id()).map_or(&[], |all| all)
    }

    pub fn callee(&self, term: Term<'_>) -> Option<Callee> {
        self.references(term).first().map(|it| it.callee)
    }
}

struct Walk<'a, 'b, 'p> {
    program: &'p Program,
    twins: &'a Twins,
    exact: bool,
    pairer: &'a mut Pairer<'b>,
    paired: Paired<'p>,
    pending: Vec<([Term<'p>; 2], Position)>,
}

impl<'p> Walk<'_, '_, 'p> {
    fn run(mut self) -> Result<Paired<'p>, Mismatch> {
        let clauses = self.paired.sides.each_ref().map(Side::term);
        if self.exact {
            self.pending.push((clauses, Position { fixed: true, ..Position::default() }));
        } else {
            let place = self.paired.sides[1].place(clauses[1]);
            self.parts(clauses).ok_or(MismatchKind::Clauses.at(place))?;
        }
        while let Some((terms, position)) = self.pending.pop() {
            let start = self.pending.len();
            let visited = self.visit(terms, position);
            let kind = |kind| if self.exact { MismatchKind::NotClones } else { kind };
            visited.map_err(|error| kind(error).at(self.paired.sides[1].place(terms[1])))?;
            self.pending[start..].reverse();
        }
        Ok(self.paired)
    }

    fn parts(&mut self, clauses: [Term<'p>; 2]) -> Option<()> {
        let [one, other] = clauses.map(|clause| WrittenClause::of(clause, Language::Prolog));
        let (plain, goal) = (Position::default(), Some(Usage::Goal(0)));
        let (usage, is_matched, extras, position) = match (one.form, other.form) {
            (ClauseForm::Plain, ClauseForm::Plain) => (goal, false, [None; 2], plain),
            (ClauseForm::Matching { guard: own }, ClauseForm::Matching { guard }) => {
                (goal, true, [own, guard], Position { usage: goal, is_matched: true, ..plain })
            }
            (ClauseForm::Grammar { pushback: own }, ClauseForm::Grammar { pushback }) => {
                (Some(Usage::Grammar), false, [own, pushback], Position { fixed: true, ..plain })
            }
            _ => return None,
        };
        [one, other].iter().all(|clause| clause.head_module.is_none()).then_some(())?;
        for (parts, position) in
            [([one.body, other.body], Position { usage, ..plain }), (extras, position)]
        {
            match parts {
                [Some(one), Some(other)] => self.pending.push(([one, other], position)),
                [None, None] => {}
                _ => return None,
            }
        }
        self.pending
            .push(([one.head, other.head], Position { in_head: true, is_matched, ..plain }));
        Some(())
    }

    fn visit(&mut self, terms @ [a, b]: [Term<'p>; 2], at: Position) -> Result<(), MismatchKind> {
        let [first, second] = &mut self.paired.sides;
        match (a.variable(), b.variable()) {
            (Some(own), Some(other)) => {
                let known = (first.counterparts.get(&own), second.counterparts.get(&other));
                if known != (None, None) && known != (Some(&other), Some(&own)) {
                    return self.differ(terms, None, at);
                }
                first.counterparts.insert(own, other);
                second.counterparts.insert(other, own);
                self.paired.variables.push(a);
                return Ok(());
            }
            (None, None) => {}
            _ if at.usage.is_some() => return Err(MismatchKind::Goals),
            _ => return self.differ(terms, None, at),
        }
        let is_alike = (a.kind(), a.name(), a.arity()) == (b.kind(), b.name(), b.arity());
        if let Some(usage) = at.usage {
            let forms = terms.map(|term| Form::of(term, usage));
            match (terms.map(|term| control_usages(term, usage, Language::Prolog)), forms) {
                ([Some(usages), Some(_)], _) if is_alike => {
                    let fixed = at.fixed || matches!(forms[0], Form::Qualified(..));
                    self.arguments(terms, |index| Position {
                        usage: run(usages[index]),
                        fixed,
                        ..at
                    });
                    return Ok(());
                }
                ([None, None], [Form::Call, Form::Call]) => return self.call(terms, is_alike, at),
                (
                    [None, None],
                    [Form::Terminals, Form::Terminals] | [Form::Computed, Form::Computed],
                ) => {}
                _ => return Err(MismatchKind::Goals),
            }
        }
        if !(first.references(a).is_empty() && second.references(b).is_empty()) {
            return self.call(terms, is_alike, at);
        }
        let inside = Position { usage: None, ..at };
        let texts = [first.file.source.slice(a.span()), second.file.source.slice(b.span())];
        match terms.map(Term::notation) {
            _ if !is_alike => return self.differ(terms, None, at),
            [Notation::Text | Notation::QuasiQuotation, _]
            | [_, Notation::Text | Notation::QuasiQuotation] => {
                if texts[0] != texts[1] || a.notation() == Notation::QuasiQuotation && !self.exact {
                    return self.differ(terms, None, at);
                }
                if a.notation() == Notation::QuasiQuotation {
                    self.arguments(terms, |_| inside);
                }
            }
            [Notation::List, _] | [_, Notation::List] if a.arity() == 2 => {
                let [own, other] = terms.map(|list| list_parts(list).collect::<Vec<_>>());
                let outline = |parts: &[Term<'_>]| {
                    (parts.len(), parts[parts.len() - 1].kind() == TermKind::EmptyList)
                };
                if outline(&own) != outline(&other) {
                    return self.differ(terms, None, at);
                }
                self.pending.extend(own.into_iter().zip(other).map(|pair| (pair.into(), inside)));
            }
            // No variable can stand for a tag or a key.
            [Notation::Dict, _] => self.arguments(terms, |index| Position {
                fixed: at.fixed || index == 0 || index % 2 == 1,
                ..inside
            }),
            // Both are expanded as they are loaded: a call on a dict, and perhaps a `prefix:name`.
            [notation, _] => {
                let fixed = at.fixed || notation == Notation::DictCall || a.is(":", 2);
                self.arguments(terms, |_| Position { fixed, ..inside });
            }
        }
        Ok(())
    }

    fn arguments(&mut self, [a, b]: [Term<'p>; 2], position: impl Fn(usize) -> Position) {
        let pairs = a.args().zip(b.args()).enumerate();
        self.pending.extend(pairs.map(|(index, pair)| (pair.into(), position(index))));
    }

    fn differ(
        &mut self,
        terms: [Term<'p>; 2],
        supplied: Option<usize>,
        position: Position,
    ) -> Result<(), MismatchKind> {
        if position.fixed || position.in_lambda {
            return Err(MismatchKind::Fixed);
        }
        self.paired.differences.push(Difference { terms, supplied, position });
        Ok(())
    }

    /// Two terms that are goals, or of which one names a predicate.
    fn call(
        &mut self,
        terms @ [a, b]: [Term<'p>; 2],
        is_alike: bool,
        at: Position,
    ) -> Result<(), MismatchKind> {
        let (program, [first, second]) = (self.program, &self.paired.sides);
        let (own, other) = (first.references(a), second.references(b));
        let callees = [first.callee(a), second.callee(b)];
        let meaning = |it: &&Reference| (it.kind, it.arity, it.callee);
        let is_same = is_alike && own.iter().map(meaning).eq(other.iter().map(meaning));
        // The moved arguments of a goal that is run in several ways might not suit them all.
        let ids = match (own, other) {
            ([own], [other])
                if own.kind == other.kind
                    && (own.kind.is_called() || own.kind == ReferenceKind::Head) =>
            {
                own.callee.defined().zip(other.callee.defined()).map(<[PredId; 2]>::from)
            }
            _ => None,
        };
        let is_own = ids == Some(self.twins.ids);
        let mapping = match ids {
            _ if is_own => Some(self.twins.mapping.clone()),
            Some(ids) if !is_same => (self.pairer)(ids),
            _ => None,
        };
        let pairs =
            mapping.and_then(|mapping| paired_arguments(terms, &mapping, first.file.language));
        let inside = |index| position_in(program, callees[0], index, at);
        if let Some(pairs) = pairs {
            self.paired.own.extend(is_own.then_some((a, at)));
            self.pending
                .extend(pairs.into_iter().enumerate().map(|(index, it)| (it, inside(index))));
            return Ok(());
        }
        // The compiler may move a guard's unification into the head.
        let is_primitive = Primitive::of(a.name().as_str(), a.arity(), Language::Prolog).is_some();
        if is_same {
            let fixed = at.is_matched && is_primitive;
            self.arguments(terms, |index| Position {
                fixed: fixed || inside(index).fixed,
                ..inside(index)
            });
            return Ok(());
        }
        let supplied = match at.usage {
            _ if is_own && at.in_head => return Err(MismatchKind::Arguments),
            None => return self.differ(terms, None, at),
            Some(Usage::Goal(supplied)) => usize::from(supplied),
            Some(_) => 2,
        };
        let runs =
            |callee| (0..a.arity()).map(move |index| position_in(program, callee, index, at).usage);
        if a.arity() != b.arity() || at.is_matched || !runs(callees[0]).eq(runs(callees[1])) {
            return Err(MismatchKind::Goals);
        }
        let in_lambda = callees.iter().any(|&callee| position_in(program, callee, 0, at).in_lambda);
        self.differ(terms, Some(supplied), Position { in_lambda, ..at })?;
        self.arguments(terms, inside);
        Ok(())
    }
}

fn run(usage: Usage) -> Option<Usage> {
    matches!(usage, Usage::Goal(_) | Usage::Grammar).then_some(usage)
}

/// The position of an argument of a call that stands at `outer`.
fn position_in(
    program: &Program,
    callee: Option<Callee>,
    index: usize,
    outer: Position,
) -> Position {
    let resolver = program.resolver();
    let (row, host) = (
        callee.and_then(|it| resolver.row(it)).map(|it| it.get()),
        callee.and_then(Callee::defined),
    );
    let runs = || host.into_iter().flat_map(|id| resolver.meta.at(id, index));
    let usage = row.map(|row| row.usage(index)).or_else(|| runs().next().map(|run| run.usage));
    let groups = row.is_some_and(|row| row.is(Trait::Groups)) || runs().any(|run| run.grouped);
    Position {
        usage: usage.and_then(run).filter(|_| !outer.in_head),
        in_lambda: outer.in_lambda
            || row.is_some_and(|row| row.construct == Some(Construct::Lambda)),
        is_grouped: outer.is_grouped || groups,
        host: host.filter(|_| !outer.in_head),
        ..outer
    }
}

/// Each argument of the first term with the second's that plays its part. None unless those that
/// are not written stay in their places, and Mercury's `!X` in one piece.
fn paired_arguments<'p>(
    terms: [Term<'p>; 2],
    mapping: &[usize],
    language: Language,
) -> Option<Vec<[Term<'p>; 2]>> {
    let width = |arg| 1 + usize::from(language == Language::Mercury && is_state_pair(arg));
    let [own, other] = terms.map(|term| {
        let each = term.args().flat_map(|arg| (0..width(arg)).map(move |half| (arg, half)));
        each.collect::<Vec<_>>()
    });
    let stays = |at: usize| mapping[at] == at;
    (own.len() == other.len() && (own.len()..mapping.len()).all(stays)).then_some(())?;
    let mut pairs: Vec<[Term<'p>; 2]> = Vec::new();
    for (at, (arg, half)) in own.into_iter().enumerate() {
        let &(partner, _) = other.get(*mapping.get(at)?).filter(|it| it.1 == half)?;
        match half {
            0 => pairs.push([arg, partner]),
            _ => (pairs.last()?[1].id() == partner.id()).then_some(())?,
        }
    }
    Some(pairs)
}
