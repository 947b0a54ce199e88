//! Turns the differences of paired clauses into parameters, each with its value on either side.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::refs::each_variable;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Editor, Notation, Symbol, Term, TermKind, quote_atom};

use crate::compare::lockstep::{Difference, Paired};
use crate::compare::mismatch::{Mismatch, MismatchKind};
use crate::compare::names::Names;
use crate::compare::text::edited;

/// The highest priorities of an argument, and of what follows the `-` of a form.
const ARGUMENT: u16 = 999;
const AFTER_MINUS: u16 = 199;

pub(super) struct Parameter {
    pub name: String,
    /// What each of the two predicates passes.
    pub values: [String; 2],
    /// If it is a closure, how many arguments it gets.
    pub supplied: Option<usize>,
    pub is_form: bool,
}

pub(super) struct Parameters {
    pub list: Vec<Parameter>,
    names: Names,
    /// The names of the variables so far in each of the two calls.
    in_calls: [HashSet<String>; 2],
}

/// How one clause takes the parameters.
#[derive(Default)]
pub(super) struct Holes {
    /// The variable that stands for each difference.
    pub names: Vec<String>,
    /// The goals that make terms of forms.
    pub goals: Vec<String>,
    /// The parameters that the differences use.
    pub used: Vec<usize>,
    /// The new names of the variables that were marked as unused, and are now in a goal.
    pub renamed: HashMap<u32, String>,
}

/// A variable of the general clause, as its number in either clause.
type Shared = [Option<u32>; 2];

impl Parameters {
    pub fn new(clauses: &[Paired<'_>], arguments: [Vec<Symbol>; 2]) -> Parameters {
        let mut taken = Vec::new();
        for paired in clauses {
            each_variable(paired.sides[0].term(), &mut |it, _| taken.push(it.name().as_str()));
        }
        let in_calls = arguments.map(|names| names.iter().map(Symbol::to_string).collect());
        Parameters { list: Vec::new(), names: Names::new(taken.into_iter()), in_calls }
    }

    pub fn fill(&mut self, paired: &Paired<'_>) -> Result<Holes, Mismatch> {
        let mut holes = Holes::default();
        let variables: Vec<Vec<Shared>> =
            paired.differences.iter().map(|it| variables(paired, it)).collect();
        let mut counts: HashMap<Shared, usize> = HashMap::new();
        variables.iter().flatten().for_each(|&it| *counts.entry(it).or_default() += 1);
        let mut names: HashMap<Shared, String> = HashMap::new();
        for (difference, mut shared) in paired.differences.iter().zip(variables) {
            let files = paired.sides.each_ref().map(|side| side.file);
            let refusal = MismatchKind::Fixed.at(paired.sides[1].place(difference.terms[1]));
            if difference.supplied.is_none() && difference.terms.into_iter().any(is_expanded) {
                return Err(refusal);
            }
            if shared.is_empty() {
                let at = self.constant(files, difference);
                holes.names.push(self.list[at].name.clone());
                holes.used.push(at);
                continue;
            }
            if difference.position.is_matched {
                return Err(refusal);
            }
            // A variable that occurs in this difference alone stays inside the form.
            shared.retain(|it| it.iter().all(Option::is_some) || counts[it] > 1);
            let mut name = |&variable: &Shared| {
                let name = || self.name_in_clause(paired, variable, &mut holes);
                names.entry(variable).or_insert_with(name).clone()
            };
            let listed: Vec<String> = shared.iter().map(&mut name).collect();
            let values = [0, 1].map(|side| {
                let numbers: Vec<_> = shared.iter().map(|it| it[side]).collect();
                form(files[side], difference.terms[side], &numbers, &mut self.in_calls[side])
            });
            let (name, term) = (self.names.fresh("Form"), self.names.fresh("Term"));
            holes.goals.push(format!("copy_term({name}, {})", with_list(&listed, &term)));
            holes.names.push(term);
            holes.used.push(self.list.len());
            self.list.push(Parameter { name, values, supplied: None, is_form: true });
        }
        Ok(holes)
    }

    /// The parameter for a difference without variables. The same two values share one.
    fn constant(&mut self, files: [&SourceFile; 2], difference: &Difference<'_>) -> usize {
        let values = [0, 1].map(|side| {
            let (file, term) = (files[side], difference.terms[side]);
            match difference.supplied {
                Some(_) => {
                    enclosed(is_operator(file, term), quote_atom(term.name().as_str()).into())
                }
                None => operand(file, term, Editor::new(file.source.text()), ARGUMENT),
            }
        });
        let supplied = difference.supplied.map(|more| more + difference.terms[0].arity());
        let known =
            self.list.iter().position(|it| (&it.values, it.supplied) == (&values, supplied));
        known.unwrap_or_else(|| {
            let name = self.names.fresh(if supplied.is_some() { "Pred" } else { "Term" });
            self.list.push(Parameter { name, values, supplied, is_form: false });
            self.list.len() - 1
        })
    }

    fn name_in_clause(
        &mut self,
        paired: &Paired<'_>,
        variable: Shared,
        holes: &mut Holes,
    ) -> String {
        let written = paired.variables.iter().find(|it| it.variable() == variable[0]);
        match written.map(|it| it.name().as_str()).filter(|name| !name.starts_with('_')) {
            Some(name) => name.to_owned(),
            None => {
                let name = self.names.fresh("Var");
                holes.renamed.extend(variable[0].map(|number| (number, name.clone())));
                name
            }
        }
    }
}

/// The variables of the two terms of a difference, each once.
fn variables(paired: &Paired<'_>, difference: &Difference<'_>) -> Vec<Shared> {
    let (mut all, mut seen) = (Vec::new(), HashSet::new());
    for side in (0..2).filter(|_| difference.supplied.is_none()) {
        each_variable(difference.terms[side], &mut |_, number| {
            let mut shared = [paired.sides[side].counterparts.get(&number).copied(); 2];
            shared[side] = Some(number);
            all.extend(seen.insert(shared).then_some(shared));
        });
    }
    all
}

/// Whether a term holds something that is turned into goals as it is loaded.
fn is_expanded(term: Term<'_>) -> bool {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if matches!(term.notation(), Notation::DictCall | Notation::QuasiQuotation) {
            return true;
        }
        pending.extend(term.args());
    }
    false
}

/// `[Variables]-Term`, with names that the call does not have yet.
fn form(
    file: &SourceFile,
    term: Term<'_>,
    listed: &[Option<u32>],
    taken: &mut HashSet<String>,
) -> String {
    let mut counts: HashMap<u32, usize> = listed.iter().flatten().map(|&it| (it, 1)).collect();
    each_variable(term, &mut |_, number| *counts.entry(number).or_default() += 1);
    let (mut editor, mut names) = (Editor::new(file.source.text()), HashMap::new());
    each_variable(term, &mut |variable, number| {
        let fresh = || {
            let own =
                Some(variable.name().as_str()).filter(|it| !it.starts_with('_')).unwrap_or("V");
            let mut numbered =
                std::iter::once(own.to_owned()).chain((1..).map(|it| format!("{own}{it}")));
            numbered.find(|name| taken.insert(name.clone())).unwrap_or_default()
        };
        let name: &str =
            if counts[&number] == 1 { "_" } else { names.entry(number).or_insert_with(fresh) };
        editor.replace(variable.span(), name);
    });
    let name = |number: &Option<u32>| {
        number.and_then(|it| names.get(&it).cloned()).unwrap_or("_".to_owned())
    };
    let priority = if listed.is_empty() { ARGUMENT } else { AFTER_MINUS };
    with_list(&listed.iter().map(name).collect::<Vec<_>>(), &operand(file, term, editor, priority))
}

fn with_list(variables: &[String], term: &str) -> String {
    let gap = if term.starts_with(|c: char| c.is_alphanumeric() || "_([{'\"".contains(c)) {
        ""
    } else {
        " "
    };
    if variables.is_empty() {
        term.to_owned()
    } else {
        format!("[{}]-{gap}{term}", variables.join(", "))
    }
}

/// The text of a term, fit to stand where the priority is limited.
fn operand(file: &SourceFile, term: Term<'_>, editor: Editor<'_>, limit: u16) -> String {
    let is_bare_operator = term.kind() == TermKind::Atom && is_operator(file, term);
    enclosed(is_bare_operator || term.priority() > limit, edited(editor, file, term.span()))
}

fn is_operator(file: &SourceFile, term: Term<'_>) -> bool {
    file.operators.prefix(term.name()).or(file.operators.infix(term.name())).is_some()
}

fn enclosed(is_needed: bool, text: String) -> String {
    if is_needed { format!("({text})") } else { text }
}
