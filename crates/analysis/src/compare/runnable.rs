//! One predicate that does the work of two near copies, with their differences as parameters.
//!
//! | they differ in | the parameter is | the clause has |
//! |---|---|---|
//! | a term without variables | that term | `Term1` |
//! | the predicate that a goal calls | its name | `call(Pred1, Arguments…)` |
//! | a term with variables | a form, such as `[X, Y]-(X+Y)` | `Term1`, and first `copy_term(Form1, [X, Y]-Term1)` |

mod parameters;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Callee, FileId, MetaArg, Place, PredId, PredicateKind};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause};
use hornflow_ir::internal::refs::name_span;
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Editor, Notation, Span, Term, quote_atom};

use self::parameters::{Holes, Parameters};
use super::declarations::declarations;
use super::lockstep::{Lockstep, Paired, Twins};
use super::mismatch::{Mismatch, MismatchKind};
use super::text::separator;
use crate::names::argument_names;

/// With more parameters than this, one predicate is harder to read than two.
const MOST_PARAMETERS: usize = 8;

/// Terms of a higher priority need parentheses in a conjunction.
const COMMA: u16 = 1000;

/// A predicate that runs, of which two near copies are special cases.
///
/// ```
/// use hornflow_analysis::Comparison;
/// use hornflow_ir::{Program, Project};
///
/// let text = "zeros([], []).  zeros([_|Xs], [0|Ys]) :- zeros(Xs, Ys).
///             ones([], []).   ones([_|Xs], [1|Ys]) :- ones(Xs, Ys).";
/// let program = Program::new(Project::from_texts([("fill.pl", text)]), &[]);
/// let comparison = Comparison::new(&program, &"zeros/2".parse()?, &"ones/2".parse()?)?;
///
/// let fill = comparison.generalize("fill")?;
/// assert_eq!(fill.clauses()[1], "fill([_|Xs], Term1, [Term1|Ys]) :- fill(Xs, Term1, Ys).");
/// assert_eq!(fill.calls()[1], "ones(Xs, Ys) :-\n    fill(Xs, 1, Ys).");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generalization {
    clauses: Vec<String>,
    calls: [String; 2],
    declaration: Option<String>,
    parameters: usize,
    #[doc(hidden)]
    pub details: Details,
}

/// What it takes to judge whether a [`Generalization`] may be written.
#[derive(Clone, Debug, Default)]
pub struct Details {
    /// The pairs of callees that are exact clones. It calls the first of each.
    pub helpers: Vec<Twins>,
    /// The predicates whose calls are no longer written as they were.
    pub disturbed: Vec<PredId>,
    /// A head's first argument that was a term, and so may have picked the clause.
    pub unindexed: Option<Place>,
    /// The same for any part of a head.
    pub unmatched: Option<Place>,
}

impl Generalization {
    /// Its clauses, each with its full stop. They keep the first predicate's layout and comments.
    pub fn clauses(&self) -> &[String] {
        &self.clauses
    }

    /// For each of the two predicates, the one clause that defines it by a call of this one.
    pub fn calls(&self) -> &[String; 2] {
        &self.calls
    }

    /// Its `meta_predicate` directive, if it needs one.
    pub fn declaration(&self) -> Option<&str> {
        self.declaration.as_deref()
    }

    /// How many more arguments it has than the two.
    pub fn parameters(&self) -> usize {
        self.parameters
    }

    /// All of it as a program: the two calls, the declaration and the clauses.
    pub fn text(&self) -> String {
        let own = self.declaration.iter().chain(&self.clauses).flat_map(|text| [text, "\n"]);
        format!("{}\n{}\n\n{}", self.calls[0], self.calls[1], own.collect::<String>())
    }
}

pub(super) fn generalize(
    program: &Program,
    ids: [PredId; 2],
    mapping: &[Option<usize>],
    name: &str,
) -> Result<Generalization, Mismatch> {
    let predicates = ids.map(|id| program.predicate(id));
    let refusal = |kind: MismatchKind| kind.at(predicates[1].place);
    if predicates.iter().any(|it| it.language != Language::Prolog) {
        return Err(refusal(MismatchKind::Language));
    }
    let mapping = mapping.iter().copied().collect::<Option<Vec<usize>>>();
    let mapping = mapping.filter(|it| it.len() == predicates[1].arity as usize);
    let twins = Twins { ids, mapping: mapping.ok_or(refusal(MismatchKind::Arguments))? };

    let (lockstep, mut details) = (Lockstep::new(program), Details::default());
    let mut known = HashMap::new();
    let mut pairer = |callees| {
        let verify = || {
            let found = lockstep.exact(callees).ok()?;
            details.helpers.extend_from_slice(&found);
            Some(found[0].mapping.clone())
        };
        known.entry(callees).or_insert_with(verify).clone()
    };
    let clauses = lockstep.clauses(&twins, false, &mut pairer)?;
    let is_apart = predicates[0].module != predicates[1].module;
    let mut parameters = Parameters::new(&clauses, predicates.map(argument_names));
    let mut holes = Vec::new();
    for paired in &clauses {
        check(program, paired, is_apart, &mut details)?;
        holes.push(parameters.fill(paired)?);
        if parameters.list.len() > MOST_PARAMETERS {
            return Err(refusal(MismatchKind::Many));
        }
    }
    if clauses.len() == 1 {
        (details.unindexed, details.unmatched) = (None, None);
    }
    let own = || {
        clauses
            .iter()
            .flat_map(|it| it.own.iter().map(|&(term, at)| (it.sides[0].place(term), term, at)))
    };
    let has_forms = parameters.list.iter().any(|it| it.is_form);
    for (place, term, at) in own() {
        if term.notation() != Notation::Plain || at.in_lambda || at.is_grouped && has_forms {
            return Err(MismatchKind::Fixed.at(place));
        }
    }
    // The two keep their declarations, but the recursion no longer goes through them.
    for declaration in
        declarations(program, ids[0]).iter().filter(|it| !it.is_inert && !it.is_meta())
    {
        let is_det = declaration.row.is_some_and(|row| row.is(Trait::Deterministic));
        if !is_det || details.unindexed.is_some() {
            return Err(MismatchKind::Declarations.at(declaration.reference.place));
        }
    }

    // The first argument stays first, as clauses may be picked by it, unless it opens a pair.
    let opens_pair =
        argument_names(predicates[0]).first().is_some_and(|it| it.as_str().ends_with('0'));
    let place = usize::from(!opens_pair && own().all(|(_, term, _)| term.arity() > 0));
    let writer = Writer { program, name: &quote_atom(name), place, parameters: &parameters };
    let identity: Vec<usize> = (0..twins.mapping.len()).collect();
    Ok(Generalization {
        clauses: clauses.iter().zip(&holes).map(|(it, holes)| writer.clause(it, holes)).collect(),
        calls: [writer.call(ids[0], 0, &identity), writer.call(ids[1], 1, &twins.mapping)],
        declaration: writer.declaration(ids[0], is_apart),
        parameters: parameters.list.len(),
        details,
    })
}

/// Refuses what would mean something else in another module, and notes what is disturbed.
fn check(
    program: &Program,
    paired: &Paired<'_>,
    is_apart: bool,
    details: &mut Details,
) -> Result<(), Mismatch> {
    let head = WrittenClause::of(paired.sides[0].term(), Language::Prolog).head;
    for difference in &paired.differences {
        for (side, term) in paired.sides.iter().zip(difference.terms) {
            let (place, callee) = (side.place(term), side.callee(term));
            let depends_on_module = match (difference.supplied, callee) {
                (None, _) => !program.refs().inside(place).is_empty(),
                (_, Some(Callee::Defined(id))) => {
                    program.predicate(id).transparent || program.predicate(id).meta.is_some()
                }
                (_, Some(Callee::Builtin(row))) => row.get().meta.is_some(),
                _ => false,
            };
            if is_apart && depends_on_module {
                return Err(MismatchKind::Fixed.at(place));
            }
            details.disturbed.extend(callee.and_then(Callee::defined));
        }
        details.disturbed.extend(difference.position.host);
        let [term, _] = difference.terms;
        if difference.position.in_head {
            let place = paired.sides[0].place(term);
            details.unmatched.get_or_insert(place);
            if head.args().next().is_some_and(|first| first.id() == term.id()) {
                details.unindexed.get_or_insert(place);
            }
        }
    }
    Ok(())
}

struct Writer<'a> {
    program: &'a Program,
    name: &'a str,
    /// How many of the old arguments come before the parameters.
    place: usize,
    parameters: &'a Parameters,
}

impl Writer<'_> {
    /// The general predicate's head or call.
    fn goal(&self, mut args: Vec<String>, parameters: impl Iterator<Item = String>) -> String {
        args.splice(self.place..self.place, parameters);
        compound(self.name, &args)
    }

    fn clause(&self, paired: &Paired<'_>, holes: &Holes) -> String {
        let (side, clause) = (&paired.sides[0], paired.sides[0].term());
        let (file, text) = (side.file, side.file.source.text());
        let mut editor = Editor::new(text);
        let is_needed = |at| paired.own.len() > 1 || holes.used.contains(&at);
        let names = self.parameters.list.iter().enumerate();
        let names: Vec<&str> =
            names.map(|(at, it)| if is_needed(at) { &it.name } else { "_" }).collect();
        for &(term, _) in &paired.own {
            let list = names.join(", ");
            editor.replace(name_span(file, term), self.name);
            match term.args().next().map(Term::outer_span) {
                _ if names.is_empty() => {}
                None => editor.replace(term.span(), format!("{}({list})", self.name)),
                Some(first) if self.place == 0 => editor.insert(first.start(), format!("{list}, ")),
                Some(first) => editor.insert(first.end(), format!(", {list}")),
            }
        }
        self.prepend(&mut editor, paired, &holes.goals);
        for (difference, name) in paired.differences.iter().zip(&holes.names) {
            let [term, _] = difference.terms;
            let args: Vec<Span> = term.args().map(Term::outer_span).collect();
            let (start, end) = (term.span().start(), term.span().end());
            match (difference.supplied, &args[..]) {
                (Some(_), [first, ..]) => {
                    editor.replace(Span::new(start, first.start()), format!("call({name}, "));
                    if term.notation() != Notation::Plain {
                        for [one, other] in args.array_windows() {
                            editor.replace(Span::new(one.end(), other.start()), ", ");
                        }
                        editor.replace(Span::new(args[args.len() - 1].end(), end), ")");
                    }
                }
                (Some(_), []) => editor.replace(term.span(), format!("call({name})")),
                _ => {
                    let pad = |next: Option<char>| {
                        if next.is_some_and(char::is_alphanumeric) { " " } else { "" }
                    };
                    let (before, after) = (&text[..start as usize], &text[end as usize..]);
                    let (before, after) =
                        (pad(before.chars().next_back()), pad(after.chars().next()));
                    editor.replace(term.span(), format!("{before}{name}{after}"));
                }
            }
        }
        for variable in &paired.variables {
            let name = variable.variable().and_then(|number| holes.renamed.get(&number));
            name.into_iter().for_each(|name| editor.replace(variable.span(), name));
        }
        let whole = with_last_comment(self.program, side.id, side.item).cover(clause.span());
        editor.into_text(whole).expect("terms and the gaps between them nest").replace("\r\n", "\n")
    }

    /// Puts goals at the start of a clause's body.
    fn prepend(&self, editor: &mut Editor<'_>, paired: &Paired<'_>, goals: &[String]) {
        let (file, clause) = (paired.sides[0].file, paired.sides[0].term());
        let written = WrittenClause::of(clause, Language::Prolog);
        let Some(body) = written.body else {
            if !goals.is_empty() {
                let end = file.items[paired.sides[0].item].span.end() - 1;
                editor.insert(end, format!(" :-\n    {}", goals.join(",\n    ")));
            }
            return;
        };
        let (span, gap) = (body.outer_span(), separator(file, body.outer_span().start()));
        for goal in goals {
            let is_grammar = matches!(written.form, ClauseForm::Grammar { .. });
            let goal = if is_grammar { format!("{{ {goal} }}") } else { goal.clone() };
            editor.insert(span.start(), format!("{goal},{gap}"));
        }
        if !goals.is_empty() && body.priority() > COMMA && !body.is_parenthesized() {
            editor.insert(span.start(), "(");
            editor.insert(span.end(), ")");
        }
    }

    /// `order` gives the predicate's position for each of the general one's old arguments.
    fn call(&self, id: PredId, side: usize, order: &[usize]) -> String {
        let predicate = self.program.predicate(id);
        let visible = predicate.visible_arity() as usize;
        let names: Vec<String> =
            argument_names(predicate)[..visible].iter().map(|it| it.to_string()).collect();
        let values = self.parameters.list.iter().map(|it| it.values[side].clone());
        let goal =
            self.goal(order[..visible].iter().map(|&at| names[at].clone()).collect(), values);
        forwarding_clause(self.program, id, &goal)
    }

    /// It needs one to take closures from another module, or if the two have one.
    fn declaration(&self, id: PredId, is_apart: bool) -> Option<String> {
        let (predicate, list) = (self.program.predicate(id), &self.parameters.list);
        if predicate.meta.is_none() && !(is_apart && list.iter().any(|it| it.supplied.is_some())) {
            return None;
        }
        let closure =
            |supplied: usize| if supplied <= 9 { supplied.to_string() } else { ":".to_owned() };
        let own = (0..predicate.arity as usize).map(|at| {
            match predicate.meta.as_ref().map(|it| it[at]) {
                Some(MetaArg::Closure(supplied)) => closure(supplied.into()),
                Some(MetaArg::Qualified) => ":".to_owned(),
                Some(MetaArg::Existential) => "^".to_owned(),
                Some(MetaArg::Grammar) => "//".to_owned(),
                Some(MetaArg::Data) | None => "?".to_owned(),
            }
        });
        let parameters = list.iter().map(|it| it.supplied.map_or("+".to_owned(), closure));
        Some(format!(":- meta_predicate {}.", self.goal(own.collect(), parameters)))
    }
}

/// `name(Arguments)`, or the name alone.
pub fn compound(name: &str, args: &[String]) -> String {
    if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
}

/// A clause for a predicate that only runs `goal`. Its head has the names of the arguments.
pub fn forwarding_clause(program: &Program, id: PredId, goal: &str) -> String {
    let predicate = program.predicate(id);
    let names = argument_names(predicate).into_iter().take(predicate.visible_arity() as usize);
    let names: Vec<String> = names.map(|name| name.to_string()).collect();
    let neck = if predicate.kind == PredicateKind::Grammar { "-->" } else { ":-" };
    let file = program.project.file(predicate.place.file);
    let below = file.source.text()[predicate.place.span.end() as usize..].lines().skip(1).take(20);
    let indent =
        below.map(|line| &line[..line.len() - line.trim_start().len()]).find(|it| !it.is_empty());
    let indent = if indent.is_some_and(|it| it.starts_with('\t')) { "\t" } else { "    " };
    format!("{} {neck}\n{indent}{goal}.", compound(&quote_atom(predicate.name.as_str()), &names))
}

/// A clause, and the comment that ends its last line.
fn with_last_comment(program: &Program, file: FileId, item: usize) -> Span {
    let file = program.project.file(file);
    let span = file.items[item].span;
    let next = file.comments.get(file.comments.partition_point(|it| it.start() < span.end()));
    let is_beside = |comment: &&Span| {
        file.source
            .slice(Span::new(span.end(), comment.start()))
            .trim_matches([' ', '\t'])
            .is_empty()
    };
    next.filter(is_beside).map_or(span, |&comment| span.cover(comment))
}
