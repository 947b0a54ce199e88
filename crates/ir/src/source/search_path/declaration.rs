//! Clauses of `file_search_path/2` and `library_directory/1`, written or asserted.

use hashbrown::HashSet;
use hornflow_syntax::{Symbol, Term, TermKind, Terms};

use crate::builtins::Usage;
use crate::front::prolog::{WrittenClause, directive_goal};
use crate::refs::{proper_list, text_of};
use crate::source::goals::{Goal, each_goal};
use crate::source::locate::Spec;
use crate::source::project::{Item, Language};

/// A folder that takes more variables than this to compute is unknown.
const MOST_STEPS: u32 = 16;
/// How far back the clause of a predicate that gives a folder is looked for.
const NEARBY_ITEMS: usize = 256;

/// One folder for an alias.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Declaration {
    pub alias: Symbol,
    pub folder: Folder,
    /// It is tried before the earlier ones, and before the standard libraries.
    pub is_first: bool,
    /// It holds whenever its file is loaded, and before that file uses the alias.
    pub is_certain: bool,
    /// The predicate whose clause asks for the folder of the file that is being loaded.
    pub owner: Option<Symbol>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Folder {
    /// From the working directory, unless it is absolute.
    Relative(String),
    /// From the declaring file itself, so `..` is that file's folder.
    FromFile(String),
    Aliased(Symbol, String),
    Unknown,
}

/// The clauses and directives of a file that have been read.
pub(crate) type Earlier<'a, 't> = (&'t Terms, &'a [Item]);

/// What a clause declares, if it is one of the search path.
pub(crate) fn declared_by_clause<'t>(
    item: Term<'t>,
    in_module: bool,
    earlier: Earlier<'_, 't>,
) -> Option<Declaration> {
    let clause = WrittenClause::of(item, Language::Prolog);
    let is_in_user = clause.head_module.map_or(!in_module, |module| module.as_str() == "user");
    let declaration = declared_by_head(clause.head, item, earlier).filter(|_| is_in_user)?;
    Some(Declaration { is_certain: clause.body.is_none(), ..declaration })
}

/// What a goal of `item` declares, if it changes the clauses of the search path.
pub(crate) fn declared_by_goal<'t>(
    goal: Goal<'t>,
    item: Term<'t>,
    earlier: Earlier<'_, 't>,
) -> Option<Declaration> {
    let row = goal.row.filter(|row| row.arity > 0)?;
    let head = || WrittenClause::of(goal.term.arg(0), Language::Prolog).head;
    match row.usage(0) {
        Usage::Clause => {
            let declaration = declared_by_head(head(), item, earlier)?;
            Some(Declaration {
                is_first: declaration.is_first || row.name.as_str() == "asserta",
                is_certain: directive_goal(item).is_some() && !goal.in_branch,
                ..declaration
            })
        }
        // After a `retract`, the order of the others decides nothing.
        Usage::Pattern if row.access.is_some() => Some(Declaration {
            folder: Folder::Unknown,
            is_first: false,
            ..declared_by_head(head(), item, earlier)?
        }),
        _ => None,
    }
}

fn declared_by_head<'t>(
    head: Term<'t>,
    item: Term<'t>,
    earlier: Earlier<'_, 't>,
) -> Option<Declaration> {
    let (alias, folder, is_first) = match head.functor()? {
        ("file_search_path", 2) if head.arg(0).kind() == TermKind::Atom => {
            (head.arg(0).name(), head.arg(1), false)
        }
        ("library_directory", 1) => (Symbol::new("library"), head.arg(0), true),
        _ => return None,
    };
    let folder = Evaluator { item, earlier, steps: 0 }.folder(folder).unwrap_or(Folder::Unknown);
    let is_clause = directive_goal(item).is_none() && matches!(folder, Folder::FromFile(_));
    let owner = is_clause.then(|| WrittenClause::of(item, Language::Prolog).head.name());
    Some(Declaration { alias, folder, is_first, is_certain: false, owner })
}

/// `prolog_load_context/2` speaks of the file that is being loaded when it is called. So a clause's
/// folder is known only if a directive of the same file calls it.
pub(crate) fn forget_uncalled<'t>(
    declarations: &mut [Declaration],
    directives: impl Iterator<Item = Term<'t>>,
) {
    let mut called = HashSet::new();
    if declarations.iter().any(|it| it.owner.is_some()) {
        directives.for_each(|it| each_goal(it, &mut |goal| _ = called.insert(goal.term.name())));
    }
    for declaration in declarations {
        if declaration.owner.is_some_and(|owner| !called.contains(&owner)) {
            declaration.folder = Folder::Unknown;
        }
    }
}

/// Follows a path through the goals of one clause, which put it together.
#[derive(Clone, Copy)]
struct Evaluator<'a, 't> {
    item: Term<'t>,
    earlier: Earlier<'a, 't>,
    steps: u32,
}

impl<'t> Evaluator<'_, 't> {
    fn folder(self, term: Term<'t>) -> Option<Folder> {
        let Some(variable) = term.variable() else {
            return Some(match Spec::of(term)? {
                Spec { alias: Some(alias), path, .. } => Folder::Aliased(alias, path),
                Spec { alias: None, path, .. } => Folder::Relative(path),
            });
        };
        let mut givers = Vec::new();
        each_goal(self.item, &mut |goal| {
            let gives =
                output(goal).is_some_and(|at| goal.term.arg(at).variable() == Some(variable));
            givers.extend(gives.then_some(goal.term));
        });
        let [goal] = givers[..] else { return None };
        (self.steps < MOST_STEPS)
            .then(|| Evaluator { steps: self.steps + 1, ..self }.result(goal))?
    }

    /// What a goal gives in its [`output`].
    fn result(self, goal: Term<'t>) -> Option<Folder> {
        let (first, text) = (goal.arg(0), |at| Some(text_of(goal.arg(at))?.as_str()));
        match goal.name().as_str() {
            _ if goal.arity() == 1 => {
                let (terms, items) = self.earlier;
                let clauses =
                    items.iter().rev().take(NEARBY_ITEMS).map(|item| terms.get(item.term));
                let heads =
                    clauses.map(|item| (item, WrittenClause::of(item, Language::Prolog).head));
                let mut own = heads.filter(|(_, head)| head.functor() == goal.functor());
                let ((item, head), None) = (own.next()?, own.next()) else { return None };
                Evaluator { item, ..self }.folder(head.arg(0))
            }
            "prolog_load_context" => match first.name().as_str() {
                "directory" => Some(Folder::FromFile("..".into())),
                "file" | "source" => Some(Folder::FromFile(".".into())),
                _ => None,
            },
            "file_search_path" if first.kind() == TermKind::Atom => {
                Some(Folder::Aliased(first.name(), ".".into()))
            }
            "=" => self.folder(goal.arg(1)),
            "absolute_file_name" if first.variable().is_some() => self.folder(first),
            "file_directory_name" => self.folder(first)?.followed_by("/.."),
            "relative_file_name" => {
                self.folder(goal.arg(1))?.followed_by(&format!("/../{}", text(2)?))
            }
            "directory_file_path" => self.folder(first)?.followed_by(&format!("/{}", text(1)?)),
            "atom_concat" => self.folder(first)?.followed_by(text(1)?),
            "atomic_list_concat" => {
                let parts = proper_list(first)?;
                let separator = if goal.arity() == 3 { text(1)? } else { "" };
                let rest = parts
                    .iter()
                    .skip(1)
                    .map(|&part| Some(format!("{separator}{}", text_of(part)?)));
                self.folder(*parts.first()?)?.followed_by(&rest.collect::<Option<String>>()?)
            }
            _ => None,
        }
    }
}

/// The argument in which a goal that makes paths gives its result. The program's own predicates
/// count if they have just one.
fn output(goal: Goal<'_>) -> Option<usize> {
    Some(match goal.term.functor()? {
        ("=", 2) | ("relative_file_name", 3) => 0,
        (_, 1) if goal.row.is_none() => 0,
        ("prolog_load_context" | "file_directory_name" | "file_search_path", 2)
        | ("absolute_file_name", 2 | 3)
        | ("atomic_list_concat", 2) => 1,
        ("directory_file_path" | "atom_concat" | "atomic_list_concat", 3) => 2,
        _ => return None,
    })
}

impl Folder {
    /// With `text` joined to its end, which must begin a new name.
    fn followed_by(mut self, text: &str) -> Option<Folder> {
        let (Folder::Relative(path) | Folder::FromFile(path) | Folder::Aliased(_, path)) =
            &mut self
        else {
            return None;
        };
        path.push_str(Some(text).filter(|text| text.starts_with('/'))?);
        Some(self)
    }
}
