//! What built-in and library predicates do with their arguments.

use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::MetaArg;
use hornflow_syntax::{Term, TermKind};

use super::data::proper_list;
use super::finding::{Finding, Opening, Reach};
use super::goal::{Call, Extra};
use super::roles::Role;
use super::walk::{CALLBACK, Scope, Walker};

/// The options of built-ins that name a goal.
const CALLBACK_OPTIONS: [&str; 3] = ["at_exit", "portray_goal", "call"];

#[derive(Clone, Copy)]
enum Treatment {
    /// Only its type is looked at.
    Tested,
    Term(Reach),
    Run(Role),
    Grouped,
    /// A list of options, of which few name a goal.
    Options,
}

use Treatment::{Grouped, Options, Run, Term as AsTerm, Tested};

const DATA: Treatment = AsTerm(Reach::Anywhere);
const SHOWN: Treatment = AsTerm(Reach::Nowhere);

/// The treatment of an argument, where its `meta_predicate` mark does not say it all.
fn special(name: &str, arity: usize, index: usize) -> Option<Treatment> {
    let is_last = index + 1 == arity;
    Some(match (name, arity) {
        (
            "var" | "nonvar" | "atom" | "number" | "atomic" | "compound" | "callable" | "integer",
            1,
        )
        | (
            "float" | "string" | "is_list" | "ground" | "is_dict" | "acyclic_term" | "cyclic_term",
            1,
        ) => Tested,
        ("must_be" | "is_of_type", 2) if is_last => Tested,
        ("==" | "\\==" | "\\=" | "=@=" | "\\=@=" | "@<" | "@>" | "@=<" | "@>=", 2)
        | ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2)
        | (
            "write" | "writeln" | "writeq" | "print" | "write_canonical" | "portray_clause",
            1 | 2,
        )
        | ("atom_length" | "string_length", 2)
        | ("op" | "current_op", 3)
        | ("style_check", 1) => SHOWN,
        ("write_term", 2 | 3) | ("portray_clause", 3) => {
            if is_last {
                Options
            } else {
                SHOWN
            }
        }
        ("thread_create" | "term_string", 3) | ("engine_create", 4) | ("print_term", 2)
            if is_last =>
        {
            Options
        }
        ("setting", 2 | 4)
        | ("set_setting" | "set_setting_default", 2)
        | ("current_setting", 1) => DATA,
        ("group_by", 4) if index == 2 => Grouped,
        ("html" | "page", 3) | ("page", 4) if index + 2 < arity => Run(Role::Html),
        ("html_post", 4) if index == 1 => Run(Role::Html),
        ("reply_html_page", 2 | 3) if index + 2 >= arity => Run(Role::Html),
        ("tabled_call", 1) => Run(Role::Closure(0)),
        // These look inside the goal, or keep it to compare it with another.
        ("format_predicate" | "rewrite_term" | "http_current_server", 2) | ("@", 2) => {
            AsTerm(CALLBACK)
        }
        ("unlisten", 3) | ("quasi_quotation_syntax", 1) => AsTerm(CALLBACK),
        _ => return None,
    })
}

impl<'a> Walker<'a> {
    pub fn builtin(&mut self, call: Call<'_, 'a>, row: BuiltinId) {
        self.note_text(call);
        if self.higher_order(call) || self.format(call) || self.reflection(call) {
            return;
        }
        let meta = row.get().meta.as_deref();
        for index in 0..call.arity {
            let treatment = special(call.name, call.arity, index).unwrap_or(
                match meta.map(|meta| meta[index]) {
                    Some(MetaArg::Closure(extra)) => Run(Role::Closure(extra.into())),
                    Some(MetaArg::Grammar) => Run(Role::Grammar),
                    Some(MetaArg::Existential) => Grouped,
                    Some(MetaArg::Qualified) => AsTerm(CALLBACK),
                    Some(MetaArg::Data) | None => DATA,
                },
            );
            match (call.arg(index), treatment) {
                (Some(arg), Run(role)) => self.run(arg, role, call.inner()),
                (Some(arg), Grouped) => {
                    // The first argument of `group_by/4` is what it groups by.
                    let templates = &call.args[usize::from(call.name == "group_by")..index];
                    self.grouped(arg, Role::Closure(0), templates, call.inner());
                }
                (Some(arg), Tested) if arg.variable().is_none() => self.data(arg, call.scope),
                (Some(arg), Options) => self.options(arg, call.inner()),
                (Some(arg), AsTerm(reach)) => self.term(arg, call.scope.context, reach),
                (None, Run(_) | Grouped | AsTerm(Reach::Handed(_))) => {
                    self.note(call.span, Finding::Opens(Opening::Call))
                }
                _ => {}
            }
        }
    }

    pub fn options(&mut self, list: Term<'a>, scope: Scope) {
        let Some(options) = proper_list(list) else {
            return self.term(list, scope.module, CALLBACK);
        };
        for option in options {
            let name = if option.is("=", 2) { option.arg(0) } else { option };
            let calls =
                name.variable().is_some() || CALLBACK_OPTIONS.contains(&name.name().as_str());
            self.term(option, scope.module, if calls { CALLBACK } else { Reach::Anywhere });
        }
    }

    /// Walks the calls that hand on their own arguments, and says whether `call` is one.
    fn higher_order(&mut self, call: Call<'_, 'a>) -> bool {
        let supplied = (call.arity - call.args.len()) as u32;
        match (call.name, call.args) {
            ("call" | "call_with_args", [closure, written @ ..]) => {
                self.call(closure.term, Extra { written, supplied }, call.inner());
            }
            ("apply", [closure, list]) => {
                let Some(elements) = proper_list(list.term) else { return false };
                self.run(closure.term, Role::Closure(elements.len() as u32), call.inner());
                self.data(list.term, call.scope);
            }
            (">>", [parameters, body, given @ ..]) => {
                let list = if parameters.term.is("/", 2) {
                    parameters.term.arg(1)
                } else {
                    parameters.term
                };
                let Some(taken) = proper_list(list).map(|list| list.len()) else { return false };
                self.data(parameters.term, call.scope);
                given.iter().for_each(|arg| self.data(arg.term, call.scope));
                let left = (call.arity - 2).saturating_sub(taken);
                self.run(body.term, Role::Closure(left as u32), call.inner());
            }
            // A goal that is compared with a constant gives nothing away.
            ("=" | "==" | "\\==" | "\\=", [left, right])
                if self.is_constant_test(left.term, right.term) =>
            {
                let reach = if call.name == "=" { Reach::Anywhere } else { Reach::Nowhere };
                self.term(right.term, call.scope.module, reach);
                if call.name == "=" && !self.scene.named(right.term.name()).is_empty() {
                    self.data(left.term, call.scope);
                }
            }
            _ => return false,
        }
        true
    }

    fn is_constant_test(&self, left: Term<'a>, right: Term<'a>) -> bool {
        self.parameter(left).is_some() && right.kind() != TermKind::Variable && right.arity() == 0
    }
}
