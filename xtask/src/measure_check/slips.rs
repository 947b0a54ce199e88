//! Every slip that can be planted in a program. None makes a variable a singleton of its clause.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use fastrand::Rng;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{
    Callee, Clause, Definition, Expr, Goal, GoalKind, Place, PredId,
};
use hornflow_ir::internal::refs::{Reference, ReferenceKind, Slots, each_variable};
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Mode, Program};
use hornflow_syntax::{Edit, Notation, Span, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    EarlierState,
    MovedGoal,
    InputAndOutput,
    TwoInputs,
    LibraryCall,
    DroppedArgument,
    MisspeltName,
    Head,
    Rotation,
}

impl Kind {
    pub const OF_DATAFLOW: [Kind; 5] = [
        Kind::EarlierState,
        Kind::MovedGoal,
        Kind::InputAndOutput,
        Kind::TwoInputs,
        Kind::LibraryCall,
    ];
    pub const OF_NAMES: [Kind; 2] = [Kind::DroppedArgument, Kind::MisspeltName];
    pub const ALL: [Kind; 9] = {
        let ([a, b, c, d, e], [f, g]) = (Kind::OF_DATAFLOW, Kind::OF_NAMES);
        [a, b, c, d, e, f, g, Kind::Head, Kind::Rotation]
    };

    pub fn as_str(self) -> &'static str {
        match self {
            Kind::EarlierState => "an earlier state variable",
            Kind::MovedGoal => "a goal before its producer",
            Kind::InputAndOutput => "an input and an output exchanged",
            Kind::TwoInputs => "two inputs exchanged",
            Kind::LibraryCall => "a library call's arguments exchanged",
            Kind::DroppedArgument => "a dropped argument",
            Kind::MisspeltName => "a misspelt name",
            Kind::Head => "one head's arguments exchanged",
            Kind::Rotation => "three or four arguments rotated",
        }
    }
}

pub struct Slip {
    pub kind: Kind,
    pub path: PathBuf,
    pub line: u32,
    /// The lines of its clause.
    pub clause: RangeInclusive<u32>,
    pub caller: PredId,
    pub callee: Option<PredId>,
    pub edits: Vec<Edit>,
    pub description: String,
}

pub fn all(program: &Program, rng: &mut Rng) -> Vec<Slip> {
    let mut found = Vec::new();
    for (index, predicate) in program.predicates.iter().enumerate().filter(|(_, it)| it.reported) {
        let (caller, definition) = (PredId::new(index), &predicate.definition);
        for clause in definition.clauses.iter().take(64) {
            let file = program.project.file(clause.file);
            let item = file.items[clause.item as usize];
            let mut variables = Vec::new();
            each_variable(file.term(&item), &mut |term, _| variables.push(term));
            let mut planter =
                Planter { program, file, caller, definition, clause, variables, found: &mut found };
            let place = Place { file: clause.file, span: item.span };
            for reference in program.refs().inside(place) {
                planter.at_reference(reference, rng);
            }
            planter.earlier_states();
            definition.each_goal(&clause.body, &mut |goal| planter.moved_goals(goal));
        }
    }
    found
}

struct Planter<'a> {
    program: &'a Program,
    file: &'a SourceFile,
    caller: PredId,
    definition: &'a Definition,
    clause: &'a Clause,
    /// Each occurrence of a variable, in text order.
    variables: Vec<Term<'a>>,
    found: &'a mut Vec<Slip>,
}

impl Planter<'_> {
    fn add(
        &mut self,
        kind: Kind,
        at: Span,
        callee: Option<Callee>,
        edits: Vec<Edit>,
        what: String,
    ) {
        let (source, whole) = (&self.file.source, self.file.items[self.clause.item as usize].span);
        let text: Vec<_> = source.slice(at).split_whitespace().collect();
        self.found.push(Slip {
            kind,
            path: self.file.path.clone(),
            line: source.line(at.start()),
            clause: source.line(whole.start())..=source.line(whole.end()),
            caller: self.caller,
            callee: callee.and_then(Callee::defined),
            edits,
            description: format!("{what}\t{}", text.join(" ")),
        });
    }

    fn exchange(&self, one: Span, other: Span) -> Vec<Edit> {
        vec![
            Edit::new(one, self.file.source.slice(other)),
            Edit::new(other, self.file.source.slice(one)),
        ]
    }

    /// The direction of an argument in the callee's first mode.
    fn mode(&self, callee: Callee, position: usize) -> Option<Mode> {
        let flat = self.program.procedures();
        match callee {
            Callee::Defined(id) => flat.get(flat.of(id).next()?).modes.get(position).copied(),
            Callee::Builtin(row) => row.get().modes.first()?.get(position)?.definite(),
            _ => None,
        }
    }

    fn exists(&self, name: Symbol, arity: u32) -> bool {
        !self.program.refs().namesakes.of(name, arity).is_empty()
            || BuiltinId::find(name, arity).is_some()
    }

    fn at_reference(&mut self, reference: &Reference, rng: &mut Rng) {
        let (Some(term), Slots::Terms(_), callee) =
            (reference.term, &reference.slots, reference.callee)
        else {
            return;
        };
        let (term, at) = (self.file.terms.get(term), reference.place.span);
        let is_head = reference.kind == ReferenceKind::Head && self.definition.clauses.len() > 1;
        let is_call =
            reference.kind == ReferenceKind::Call && !matches!(callee, Callee::Unknown(_));
        if !(is_head || is_call) || term.notation() != Notation::Plain {
            return;
        }
        let args: Vec<Span> = term.args().map(Term::outer_span).collect();
        let text = |span| self.file.source.slice(span);
        let pairs = (0..args.len()).flat_map(|i| (i + 1..args.len()).map(move |j| (i, j)));
        let is_void = |span| text(span).starts_with('_');
        let pairs: Vec<_> = pairs
            .filter(|&(i, j)| {
                text(args[i]) != text(args[j]) && !(is_void(args[i]) && is_void(args[j]))
            })
            .collect();
        for (i, j) in pairs {
            let kind = match (callee, self.mode(callee, i), self.mode(callee, j)) {
                _ if is_head => Kind::Head,
                (Callee::Builtin(_), ..) => Kind::LibraryCall,
                (_, Some(Mode::In), Some(Mode::In)) => Kind::TwoInputs,
                (_, Some(one), Some(other)) if one != other => Kind::InputAndOutput,
                _ => continue,
            };
            let what = format!("arguments {} and {}", i + 1, j + 1);
            self.add(kind, at, Some(callee), self.exchange(args[i], args[j]), what);
        }
        if is_call {
            self.rotation(reference, &args, rng);
            self.dropped_arguments(reference, term, &args);
            self.misspelling(reference, term.name(), rng);
        }
    }

    /// One argument moves past two or three others.
    fn rotation(&mut self, reference: &Reference, args: &[Span], rng: &mut Rng) {
        if args.len() < 3 {
            return;
        }
        let length = rng.usize(3..=args.len().min(4));
        let spans = &args[rng.usize(..=args.len() - length)..][..length];
        let mut texts: Vec<_> = spans.iter().map(|&span| self.file.source.slice(span)).collect();
        texts.rotate_left(if rng.bool() { 1 } else { length - 1 });
        if texts.iter().collect::<BTreeSet<_>>().len() == length {
            let edits =
                spans.iter().zip(&texts).map(|(&span, &text)| Edit::new(span, text)).collect();
            let (at, what) = (reference.place.span, format!("{length} arguments"));
            self.add(Kind::Rotation, at, Some(reference.callee), edits, what);
        }
    }

    fn dropped_arguments(&mut self, reference: &Reference, term: Term<'_>, args: &[Span]) {
        if args.len() < 2 || self.exists(term.name(), reference.arity - 1) {
            return;
        }
        for (position, &span) in args.iter().enumerate() {
            let (inside, outside): (Vec<&Term<'_>>, Vec<_>) =
                self.variables.iter().partition(|it| span.contains(it.span()));
            let left = |own: &&Term<'_>| {
                outside.iter().filter(|it| it.variable() == own.variable()).count()
            };
            if inside.iter().all(|own| left(own) != 1) {
                let gone = match args.get(position + 1) {
                    Some(next) => Span::new(span.start(), next.start()),
                    None => Span::new(args[position - 1].end(), span.end()),
                };
                let lines: String = self.file.source.slice(gone).matches('\n').collect();
                let (edits, what) =
                    (vec![Edit::new(gone, lines)], format!("argument {}", position + 1));
                self.add(
                    Kind::DroppedArgument,
                    reference.place.span,
                    Some(reference.callee),
                    edits,
                    what,
                );
            }
        }
    }

    fn misspelling(&mut self, reference: &Reference, name: Symbol, rng: &mut Rng) {
        let mut letters: Vec<char> = self.file.source.slice(reference.name).chars().collect();
        if letters.len() < 4 || !letters.iter().all(|&c| c.is_ascii_alphanumeric() || c == '_') {
            return;
        }
        let at = rng.usize(1..letters.len() - 1);
        match rng.u8(..4) {
            0 => letters.swap(at, at + 1),
            1 => _ = letters.remove(at),
            2 => letters.insert(at, letters[at]),
            _ => letters[at] = rng.lowercase(),
        }
        let text = String::from_iter(letters);
        if text != name.as_str() && !self.exists(Symbol::new(&text), reference.arity) {
            let edits = vec![Edit::new(reference.name, &*text)];
            self.add(Kind::MisspeltName, reference.place.span, None, edits, text);
        }
    }

    /// In a goal that threads a state on, `S2` becomes `S1`, or `S1` becomes `S0` or `S`. If that was
    /// its only use, the variable is marked with `_` where it is made.
    fn earlier_states(&mut self) {
        for (index, term) in self.variables.clone().into_iter().enumerate() {
            let (name, before) = (term.name().as_str(), &self.variables[..index]);
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let Some(number) =
                name[stem.len()..].parse::<u32>().ok().and_then(|it| it.checked_sub(1))
            else {
                continue;
            };
            let first = |name: &str| before.iter().position(|it| it.name().as_str() == name);
            let Some(made) =
                first(name).filter(|&at| !self.clause.head_span.contains(before[at].span()))
            else {
                continue;
            };
            let earlier = [format!("{stem}{number}"), stem.to_owned()]
                .into_iter()
                .take(if number == 0 { 2 } else { 1 });
            let count = self.variables.iter().filter(|it| it.name() == term.name()).count();
            // The goal that made this version has the earlier one.
            let mut steps = Vec::new();
            self.definition.each_goal(&self.clause.body, &mut |goal| {
                steps.extend(
                    (goal.children.len == 0 && goal.span.contains(before[made].span()))
                        .then_some(goal.span),
                );
            });
            let is_source = |name: &String| {
                self.variables.iter().any(|it| {
                    it.name().as_str() == name && steps.iter().any(|step| step.contains(it.span()))
                })
            };
            let is_later = !steps.iter().any(|step| step.contains(term.span()));
            let mut goes_on = false;
            self.definition.each_goal(&self.clause.body, &mut |goal| {
                let is_other_version = |it: &Term<'_>| {
                    let other = it.name().as_str();
                    goal.span.contains(it.span())
                        && other != name
                        && other.trim_end_matches(|c: char| c.is_ascii_digit()) == stem
                };
                let is_user = goal.children.len == 0 && goal.span.contains(term.span());
                goes_on |= is_user
                    && (goal.kind == GoalKind::Call(Callee::Defined(self.caller))
                        || self.variables.iter().any(is_other_version));
            });
            if let Some(earlier) =
                earlier.into_iter().find(is_source).filter(|_| goes_on && is_later)
            {
                let line = self.file.source.line_span(self.file.source.line(term.span().start()));
                let what = format!("{earlier} for {name}");
                let mut edits = vec![Edit::new(term.span(), earlier)];
                edits.extend(
                    (count == 2).then(|| Edit::new(before[made].span(), format!("_{name}"))),
                );
                self.add(Kind::EarlierState, line, None, edits, what);
            }
        }
    }

    /// Two neighbours change places, of which the first makes an input of the second.
    fn moved_goals(&mut self, conjunction: &Goal) {
        let goals = self.definition.goals(conjunction.children);
        for pair in goals.windows(2).filter(|_| conjunction.kind == GoalKind::And) {
            let (GoalKind::Call(maker), GoalKind::Call(user)) = (pair[0].kind, pair[1].kind) else {
                continue;
            };
            let (one, other) = (pair[0].span, pair[1].span);
            if one.end() > other.start()
                || self.file.source.slice(Span::new(one.end(), other.start())).trim() != ","
            {
                continue;
            }
            let is_new = |it: &Expr| {
                let first = self.variables.iter().find(|own| own.variable() == Some(it.link));
                it.variable().is_some() && first.is_some_and(|first| first.span() == it.span)
            };
            let is_read = |made: &Expr| {
                let mut args = self.definition.exprs(pair[1].args).iter().enumerate();
                args.any(|(at, arg)| {
                    let mut has = false;
                    self.definition
                        .each_variable(arg, &mut |it, _| has |= Some(it) == made.variable());
                    // A predicate of the project may well take a term with a hole.
                    has && self.mode(user, at) == Some(Mode::In)
                        && (arg.variable().is_some() || user.defined().is_none())
                })
            };
            let mut args = self.definition.exprs(pair[0].args).iter().enumerate();
            if let Some((_, made)) = args.find(|&(at, it)| {
                is_new(it) && self.mode(maker, at) == Some(Mode::Out) && is_read(it)
            }) {
                self.add(
                    Kind::MovedGoal,
                    one.cover(other),
                    Some(user),
                    self.exchange(one, other),
                    made.name.to_string(),
                );
            }
        }
    }
}
