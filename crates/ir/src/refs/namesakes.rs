//! The Prolog predicates by name, and which of them a name may mean besides the one that it resolves to.

use hashbrown::HashMap;
use hornflow_syntax::Symbol;
use smallvec::SmallVec;

use super::reference::Doubt;
use super::resolver::{Module, Resolver};
use crate::builtins::{Availability, BuiltinId};
use crate::model::definition::Callee;
use crate::model::origin::FileId;
use crate::model::predicate::PredId;
use crate::source::project::Language;

/// The predicates that go by one name and arity.
#[derive(Debug, Default)]
struct Group {
    arity: u32,
    all: SmallVec<[PredId; 2]>,
    /// How many of them are exported or in `user`.
    public: u32,
    /// How many are in `user`, each among files that do not load the others.
    in_user: u32,
}

/// By their own names, and by those that `as` gives them.
#[derive(Debug, Default)]
pub struct Namesakes(HashMap<Symbol, SmallVec<[Group; 1]>>);

impl Namesakes {
    pub(super) fn new(resolver: Resolver<'_>) -> Namesakes {
        let mut by_name: HashMap<Symbol, SmallVec<[Group; 1]>> =
            HashMap::with_capacity(resolver.predicates.len());
        for (index, predicate) in resolver.predicates.iter().enumerate() {
            let names = resolver.names.aliases(predicate.name).chain([predicate.name]);
            for name in names.filter(|_| predicate.language != Language::Mercury) {
                let groups = by_name.entry(name).or_default();
                let at =
                    groups.iter().position(|it| it.arity == predicate.arity).unwrap_or_else(|| {
                        groups.push(Group { arity: predicate.arity, ..Group::default() });
                        groups.len() - 1
                    });
                groups[at].all.push(PredId::new(index));
                groups[at].public += u32::from(predicate.is_public());
                groups[at].in_user += u32::from(predicate.is_in_user());
            }
        }
        Namesakes(by_name)
    }

    /// The predicates that go by a name, for each arity.
    pub fn named(&self, name: Symbol) -> impl Iterator<Item = (u32, &[PredId])> {
        self.0.get(&name).into_iter().flatten().map(|group| (group.arity, &group.all[..]))
    }

    pub fn of(&self, name: Symbol, arity: u32) -> &[PredId] {
        self.group(name, arity).map_or(&[], |group| &group.all)
    }

    fn group(&self, name: Symbol, arity: u32) -> Option<&Group> {
        self.0.get(&name)?.iter().find(|group| group.arity == arity)
    }

    /// Whether a name that resolves to `callee` might mean another predicate when the program runs.
    pub fn doubt(
        &self,
        resolver: Resolver<'_>,
        file: FileId,
        module: Module,
        callee: Callee,
        name: Symbol,
        arity: u32,
    ) -> Option<Doubt> {
        let group = self.group(name, arity)?;
        let from = match module {
            Module::Known(from) => from,
            Module::Outside => {
                return (!matches!(callee, Callee::Builtin(_))).then_some(Doubt::PublicNamesake);
            }
            Module::Any => return Some(Doubt::AnyNamesake),
        };
        // Which `user` a module calls into depends on which of several programs loads it.
        let has_rival_in_user = callee.defined().is_some_and(|id| {
            let own = || {
                resolver.names.of_file(file).and_then(|it| resolver.names.defined(it, name, arity))
            };
            group.in_user > 1 && resolver.predicate(id).is_in_user() && own() != Some(id)
        });
        let is_unsure = match (resolver.bound(file, from, name, arity), callee) {
            // A name imported from a file that was not found may come from one that was given.
            (Some(_), _) => matches!(callee, Callee::Unknown(_)) || has_rival_in_user,
            (None, Callee::Builtin(_)) => true,
            (None, Callee::Defined(_)) => {
                let autoloads = BuiltinId::find(name, arity)
                    .is_some_and(|id| id.availability() == Availability::Autoloaded);
                let inherited = || {
                    resolver.names.bound(resolver.names.user_of(from), name, arity) == Some(callee)
                };
                autoloads || !(group.public <= 1 || (inherited() && !has_rival_in_user))
            }
            (None, _) => return Some(Doubt::AnyNamesake),
        };
        is_unsure.then_some(Doubt::PublicNamesake)
    }
}
