//! What a name can mean, and the types that each meaning asks for.

use smallvec::SmallVec;

use super::catalog::{Catalog, ConstructorId, Entity};
use super::modules::{Declared, ModuleId};
use super::name::Name;
use super::routine::RoutineId;
use super::solver::{Parameters, Solver, TypeSlot};
use super::types::{Shape, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Unknown,
    Character,
    Constructor(ConstructorId),
    Select(ConstructorId, u32),
    Update(ConstructorId, u32),
    /// A call of a predicate, or a function with all its arguments.
    Call(RoutineId),
    /// A predicate or function with its first arguments.
    Closure(RoutineId),
}

pub(super) type Meanings = SmallVec<[Meaning; 4]>;

/// The types of an occurrence's arguments and, unless it is a goal, of its value.
pub(super) struct OccurrenceTypes {
    pub args: SmallVec<[TypeSlot; 8]>,
    pub value: Option<TypeSlot>,
}

impl Meaning {
    pub fn routine(self) -> Option<RoutineId> {
        match self {
            Meaning::Call(id) | Meaning::Closure(id) => Some(id),
            _ => None,
        }
    }

    /// Unifies the types of an occurrence with those of this meaning.
    pub fn fit(
        self,
        catalog: &Catalog<'_>,
        solver: &mut Solver<'_, '_>,
        site: &OccurrenceTypes,
    ) -> bool {
        let mut parameters = Parameters::new();
        let mut fit = |solver: &mut Solver<'_, '_>, slot, declared: &Type| {
            solver.fit(slot, declared, &mut parameters)
        };
        let mut slots = site.args.iter().copied().chain(site.value);
        let types = |id: ConstructorId| &catalog.constructors[id.index()].types;
        match self {
            Meaning::Unknown => true,
            Meaning::Character => {
                slots.all(|slot| solver.shape(slot, Shape::Primitive("character"), &[]))
            }
            Meaning::Constructor(id) => {
                slots.zip(types(id)).all(|(slot, it)| fit(solver, slot, it))
            }
            Meaning::Call(id) => {
                slots.zip(&catalog.routine(id).types).all(|(slot, it)| fit(solver, slot, it))
            }
            Meaning::Select(id, index) => {
                let (record, field) = (&types(id)[types(id).len() - 1], &types(id)[index as usize]);
                slots.zip([record, field]).all(|(slot, it)| fit(solver, slot, it))
            }
            Meaning::Update(id, index) => {
                let (field, (record, others)) =
                    (&types(id)[index as usize], types(id).split_last().expect("its own type"));
                if !fit(solver, site.args[0], record) {
                    return false;
                }
                // An update may change a type parameter that no other field has.
                for (parameter, slot) in (0..).zip(&mut parameters) {
                    let mut users = (0..).zip(others).filter(|(_, it)| it.mentions(parameter));
                    if field.mentions(parameter) && users.all(|(at, _)| at == index) {
                        *slot = None;
                    }
                }
                slots
                    .skip(1)
                    .zip([field, record])
                    .all(|(slot, it)| solver.fit(slot, it, &mut parameters))
            }
            Meaning::Closure(id) => {
                let routine = catalog.routine(id);
                let rest: SmallVec<[TypeSlot; 8]> =
                    (site.args.len()..routine.types.len()).map(|_| solver.unknown()).collect();
                site.value.is_none_or(|value| {
                    solver.shape(value, Shape::closure(routine.function), &rest)
                }) && site
                    .args
                    .iter()
                    .chain(&rest)
                    .zip(&routine.types)
                    .all(|(&slot, it)| fit(solver, slot, it))
            }
        }
    }

    /// Whether the occurrence's types rule this meaning out in every order of the arguments.
    pub fn fits_no_order(
        self,
        catalog: &Catalog<'_>,
        solver: &mut Solver<'_, '_>,
        site: &OccurrenceTypes,
    ) -> bool {
        let fits = |solver: &mut Solver<'_, '_>, slot, declared: &Type| {
            solver.would(|solver| solver.fit(slot, declared, &mut Parameters::new()))
        };
        let (types, has_result) = match self {
            Meaning::Constructor(id) => (&catalog.constructors[id.index()].types, true),
            Meaning::Call(id) | Meaning::Closure(id) => {
                (&catalog.routine(id).types, catalog.routine(id).function)
            }
            // The first argument of an update is the record, but the two could change places.
            Meaning::Update(..) => return false,
            _ => return !solver.would(|solver| self.fit(catalog, solver, site)),
        };
        let (args, result) = types.split_at(types.len() - usize::from(has_result));
        let value_fits = site.value.is_none_or(|value| match self {
            Meaning::Closure(_) => {
                let rest =
                    (site.args.len()..args.len()).map(|_| Type::Any).chain(result.iter().cloned());
                fits(solver, value, &Type::Apply(Shape::closure(has_result), rest.collect()))
            }
            _ => fits(solver, value, &result[0]),
        });
        !value_fits || site.args.iter().any(|&slot| !args.iter().any(|it| fits(solver, slot, it)))
    }
}

impl Catalog<'_> {
    /// What a name with `arity` arguments can mean in `module`, as a goal or else as an expression.
    pub fn meanings(
        &self,
        module: ModuleId,
        mut name: Name,
        arity: usize,
        is_goal: bool,
    ) -> Meanings {
        if let Some(constructor) = name.base.as_str().strip_prefix("new ") {
            name.base = hornflow_syntax::Symbol::new(constructor);
        }
        let meaning = |declared: &Declared<Entity>| {
            let is_full = declared.arity as usize == arity;
            match declared.what {
                Entity::Routine(id) if is_full && self.routine(id).function != is_goal => {
                    Some(Meaning::Call(id))
                }
                _ if is_goal => None,
                Entity::Routine(id) => {
                    (declared.arity as usize >= arity).then_some(Meaning::Closure(id))
                }
                _ if !is_full => None,
                Entity::Constructor(id) => Some(Meaning::Constructor(id)),
                Entity::Select(id, index) => Some(Meaning::Select(id, index)),
                Entity::Update(id, index) => Some(Meaning::Update(id, index)),
            }
        };
        let mut found: Meanings =
            self.entities.visible(&self.modules, module, name).filter_map(meaning).collect();
        let mut characters = name.base.as_str().chars();
        if !is_goal
            && arity == 0
            && name.qualifier.is_none()
            && characters.next().is_some()
            && characters.next().is_none()
        {
            found.push(Meaning::Character);
        }
        found
    }

    /// If all these meanings give the same flows, one of them to stand for the rest.
    pub fn common_meaning(&self, meanings: &[Meaning]) -> Option<Meaning> {
        let is_data = |it: &Meaning| matches!(it, Meaning::Character | Meaning::Constructor(_));
        let is_field = |it: &Meaning| matches!(it, Meaning::Select(..) | Meaning::Update(..));
        match *meanings {
            [only] => return Some(only),
            [first, ..] if meanings.iter().all(is_data) => return Some(first),
            // A function with a field's name and types overrides the field access if it has clauses.
            // Without clauses it only declares that access.
            [field, Meaning::Call(id)] if is_field(&field) && self.is_declaration_of(id, field) => {
                let routine = self.routine(id);
                return Some(if routine.clauses.is_empty() && !routine.foreign {
                    field
                } else {
                    Meaning::Call(id)
                });
            }
            _ => {}
        }
        // A call of something without clauses is known by its name, arity and modes alone.
        let external = |it: &Meaning| match *it {
            Meaning::Call(id) => {
                Some(self.routine(id)).filter(|it| it.clauses.is_empty() && !it.modes.is_empty())
            }
            _ => None,
        };
        let widest =
            meanings.iter().rev().max_by_key(|it| external(it).map(|it| it.modes.len()))?;
        let all = external(widest)?;
        let is_covered = |meaning| {
            external(meaning).is_some_and(|routine| {
                routine.never_succeeds() == all.never_succeeds()
                    && routine
                        .modes
                        .iter()
                        .all(|own| all.modes.iter().any(|it| it.directions().eq(own.directions())))
            })
        };
        meanings.iter().all(is_covered).then_some(*widest)
    }

    fn is_declaration_of(&self, function: RoutineId, field: Meaning) -> bool {
        let (Meaning::Select(id, _) | Meaning::Update(id, _)) = field else { return false };
        match (self.constructors[id.index()].types.last(), &self.routine(function).types[0]) {
            (Some(Type::Apply(record, _)), Type::Apply(argument, _)) => record == argument,
            _ => false,
        }
    }
}
