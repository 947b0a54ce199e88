//! Closures whose callers supply an argument that changes.
//!
//! In SWI-Prolog such a closure goes into a lambda. A lambda copies its variables at each call, so
//! the closure's own are declared as shared. Where a lambda will not do, one small predicate does.
//! A lambda that a change makes needless goes, so that the opposite change restores the text.

use hornflow_analysis::internal::roles::argument_names;
use hornflow_ir::Language;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::refs::{Lambda, Reference, ReferenceKind, each_variable, subterms};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Symbol, Term, quote_atom, read_term};

use super::Signature;
use super::lambdas::Lambdas;
use crate::clause::{Variables, clause_around, dict_calls};
use crate::patch::{FilePatch, Patch, Piece, Slot, ancestors};
use crate::rewriter::Rewriter;
use crate::safety::{Obstacle, ObstacleKind};

/// `library(yall)` calls a lambda with at most this many arguments.
const MOST_SUPPLIED: usize = 7;

/// The priority of `>>`.
const LAMBDA_PRIORITY: u16 = 400;

impl<'p> Rewriter<'p> {
    /// Each closure comes with what it writes for a new argument.
    pub(super) fn wrap_closures(
        &self,
        patch: &mut Patch<'p>,
        id: PredId,
        signature: &Signature,
        closures: &[(&Reference, String)],
    ) -> Result<(), Obstacle> {
        let (mut adapter, lambdas) = (None, Lambdas::new(self));
        for (closure, added) in closures {
            let (file, refusal) = (self.file(closure), ObstacleKind::Supplied.at(closure.place));
            // One that travels as data, or that its receiver looks at, must stay as it is.
            let is_direct = self.is_direct(closure) && !self.safety.is_shown(id, closure);
            let wrapped = match closure.term.map(|term| file.terms.get(term)) {
                _ if !is_direct || file.language != Language::Prolog => None,
                Some(term) if lambdas.can_stand_for(id, closure, term) => {
                    self.wrap_in_lambda(patch, id, signature, closure, term, added)
                }
                Some(term) => {
                    adapter = adapter.or_else(|| self.write_adapter(patch, id, signature));
                    let new = signature.args.contains(&None).then(|| Piece::New(added.clone()));
                    let own = Slot::of_reference(file, closure).into_iter().map(Piece::Old);
                    let args: Vec<Piece> = new.into_iter().chain(own).collect();
                    let is_at_home = self.namespace_at(closure.place)
                        == self.namespace_at(self.program.predicate(id).place);
                    let name =
                        adapter.filter(|_| is_at_home && term.arity() == closure.written_arity());
                    name.map(|name| {
                        patch.file(closure.place.file, id).respell(
                            closure,
                            Some(name),
                            Some(&args),
                        );
                    })
                }
                None => None,
            };
            wrapped.ok_or(refusal)?;
        }
        Ok(())
    }

    fn wrap_in_lambda(
        &self,
        patch: &mut Patch<'p>,
        id: PredId,
        signature: &Signature,
        closure: &Reference,
        term: Term<'p>,
        added: &str,
    ) -> Option<()> {
        let (predicate, source) = (self.program.predicate(id), self.file(closure));
        let (arity, visible) = (predicate.arity as usize, predicate.visible_arity() as usize);
        let supplied = arity - term.arity();
        if supplied > MOST_SUPPLIED || !dict_calls(term).is_empty() {
            return None;
        }

        let file = patch.file(closure.place.file, id);
        let mut variables = Variables::around(source, term);
        let mut shared: Vec<String> = Vec::new();
        if let Ok(added) = read_term(added, source.dialect) {
            each_variable(added.term(), &mut |it, _| shared.push(it.name().to_string()));
            shared.retain(|name| name != "_");
            shared.iter().for_each(|name| variables.reserve(name));
        }
        let is_dropped = |variable: Term<'_>| {
            let holder = term.args().position(|arg| arg.span().contains(variable.span()));
            holder.is_some_and(|position| !signature.args.contains(&Some(position)))
        };
        each_variable(term, &mut |variable, _| {
            let mut name = variable.name().to_string();
            if is_dropped(variable) || shared.contains(&name) {
                return;
            }
            if name.starts_with('_') && variables.count(variable) == 1 {
                name = variables.fresh(
                    Some(name.trim_start_matches('_'))
                        .filter(|it| it.starts_with(char::is_uppercase))
                        .unwrap_or("Shared"),
                );
                file.replace(variable, &name);
            }
            shared.push(name);
        });

        let names = argument_names(predicate);
        let parameter = |position: usize| match signature.args.contains(&Some(position)) {
            true => variables.fresh(names[position].as_str()),
            false => "_".to_owned(),
        };
        let parameters: Vec<String> = (term.arity()..visible).map(parameter).collect();
        let slots = Slot::of_reference(source, closure);
        let piece = |arg: &Option<usize>| match *arg {
            Some(old) if old < term.arity() => Piece::Old(slots[old]),
            Some(old) => Piece::New(parameters[old - term.arity()].clone()),
            None => Piece::New(added.to_owned()),
        };
        let args: Vec<Piece> =
            signature.args[..signature.args.len() - (arity - visible)].iter().map(piece).collect();
        file.respell_term(term, self.new_name(id, closure, signature), &args);
        let free =
            if shared.is_empty() { String::new() } else { format!("{{{}}}/", shared.join(", ")) };
        let parent = ancestors(source, term).pop();
        let is_operand = parent.is_some_and(|it| (1..=LAMBDA_PRIORITY).contains(&it.priority()));
        file.prefix(term, &format!("{free}[{}]", parameters.join(", ")), ">>", is_operand);
        Some(())
    }

    /// Writes a predicate that takes any new argument and then the old ones, and gives its name.
    fn write_adapter(
        &self,
        patch: &mut Patch<'p>,
        id: PredId,
        signature: &Signature,
    ) -> Option<Symbol> {
        let predicate = self.program.predicate(id);
        let is_plain =
            predicate.meta.is_none() && !predicate.transparent && signature.name.is_none();
        let mut heads = self.safety.references(id).filter(|it| it.kind == ReferenceKind::Head);
        let last = heads.clone().last().filter(|_| is_plain && heads.all(|it| !it.skipped))?;
        let mut variables = Variables::default();
        let mut names: Vec<String> =
            argument_names(predicate).iter().map(|name| variables.fresh(name.as_str())).collect();
        let new = signature.args.contains(&None).then(|| variables.fresh("Value"));
        let name_of = |arg: &Option<usize>| arg.map_or(new.as_deref(), |old| Some(&*names[old]));
        let call: Vec<&str> = signature.args.iter().filter_map(name_of).collect();
        let call = compound(predicate.name, &call.join(", "));
        for (position, name) in names.iter_mut().enumerate() {
            if !signature.args.contains(&Some(position)) {
                name.insert(0, '_');
            }
        }
        let head: Vec<String> = new.into_iter().chain(names).collect();
        let suffixes = std::iter::once(String::new()).chain((2..10).map(|it| it.to_string()));
        let name = suffixes
            .map(|suffix| Symbol::new(&format!("{}_closure{suffix}", predicate.name)))
            .find(|&name| self.clash(id, name, head.len() as u32).is_none())?;
        let clause = format!("\n{} :-\n    {call}.\n", compound(name, &head.join(", ")));
        let item = self.file(last).item_at(last.place.span.start());
        patch.file(last.place.file, id).insert_lines_after(item, &clause);
        Some(name)
    }
}

/// Makes a closure of a lambda whose call ended in anything but its parameters, and now does.
pub(super) fn unwrap(
    file: &mut FilePatch<'_>,
    call: &Reference,
    old: &[Slot],
    new: &mut Vec<Piece>,
) {
    let source = file.source;
    let Some((operation, lambda)) = lambda_around(source, call) else { return };
    let term = |slot: &Slot| slot.term.map(|term| source.terms.get(term));
    let old: Vec<_> = old.iter().map(term).collect();
    let args = new.iter().map(|piece| if let Piece::Old(slot) = piece { term(slot) } else { None });
    let args: Vec<_> = args.collect();
    let ends_in_parameters = |args: &[Option<Term<'_>>]| {
        let mut last = args.iter().rev();
        lambda.parameters.iter().rev().all(|parameter| {
            let variable = last.next().and_then(|arg| arg.as_ref()?.variable());
            variable.is_some() && variable == parameter.variable()
        })
    };
    if ends_in_parameters(&old) || !ends_in_parameters(&args) {
        return;
    }
    let (own, variables) =
        (&args[..args.len() - lambda.parameters.len()], Variables::around(source, operation));
    let mut shared = Vec::new();
    lambda.free.into_iter().for_each(|free| each_variable(free, &mut |_, it| shared.push(it)));
    let mut held = Vec::new();
    own.iter()
        .flatten()
        .for_each(|&arg| each_variable(arg, &mut |it, number| held.push((it, number))));
    let is_passed =
        |number| subterms(operation.arg(1), |_| true).any(|it| it.variable() == Some(number));
    let is_needless = own.iter().all(|arg| arg.is_some_and(|arg| dict_calls(arg).is_empty()))
        && lambda.parameters.iter().all(|&parameter| is_only_passed(source, operation, parameter))
        && held.iter().all(|(_, number)| shared.contains(number))
        && shared.iter().all(|&number| is_passed(number));
    if is_needless {
        new.truncate(own.len());
        file.drop_prefix(operation);
        let alone = held.into_iter().filter(|&(variable, _)| variables.count(variable) == 2);
        alone.for_each(|(variable, _)| file.replace(variable, "_"));
    }
}

/// Whether a lambda's body has a parameter once, and only other lambdas' parameters have its name.
fn is_only_passed(file: &SourceFile, operation: Term<'_>, parameter: Term<'_>) -> bool {
    let is_same = |term: &Term<'_>| term.variable() == parameter.variable();
    let hides = |term: Term<'_>| {
        let lambda = term.is(">>", 2).then(|| Lambda::of(term.arg(0))).flatten();
        term.id() != operation.id() && lambda.is_some_and(|it| it.parameters.iter().any(is_same))
    };
    subterms(clause_around(file, operation), |term| !hides(term)).filter(is_same).count() == 2
}

/// The lambda whose whole body is `call`.
fn lambda_around<'a>(file: &'a SourceFile, call: &Reference) -> Option<(Term<'a>, Lambda<'a>)> {
    let body = file.terms.get(call.term.filter(|_| call.kind.is_called())?);
    let before = file.source.text()[..body.span().start() as usize].trim_end();
    (before.ends_with(">>") && body.arity() == call.written_arity()).then_some(())?;
    let operation = ancestors(file, body).pop().filter(|it| it.is(">>", 2))?;
    Some((operation, Lambda::of(operation.arg(0))?))
}

fn compound(name: Symbol, args: &str) -> String {
    let name = quote_atom(name.as_str());
    if args.is_empty() { name.into_owned() } else { format!("{name}({args})") }
}
