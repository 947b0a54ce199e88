//! The types and modes of Mercury's standard library, for projects that are read without it.
//!
//! `standard/library.txt` has one fact a line, in fields that tabs separate. A type is written in
//! prefix form, with each arity after a slash and numbers for its variables. Modes are `+` for an
//! input, `-` for an output and `@` for neither, and end in `!` if the call cannot succeed.
//!
//! | line | fields |
//! |---|---|
//! | `module` | name |
//! | `type` | name, arity, and any type that it is short for |
//! | `mode`, `inst` | name, arity, modes |
//! | `data` | a constructor's name, its fields' names, its arguments' types and its own |
//! | `pred`, `func` | name, modes with commas between them, types |
//! | `class` | name, its parameters, and how many of the lines before it are its methods |

mod describe;

use std::sync::LazyLock;

use hashbrown::HashMap;
use hornflow_syntax::Symbol;

pub use self::describe::describe_mercury_library;
use super::catalog::Catalog;
use super::insts::{Body, Inst, InstChange};
use super::modules::{Declared, ModuleId};
use super::routine::{Class, ModeLine, Origin, Routine, RoutineId};
use super::types::{Constructor, Shape, Type, TypeId};
use crate::model::mode::ArgMode;

/// The lines of each module.
static MODULES: LazyLock<Vec<(Symbol, &str)>> = LazyLock::new(|| {
    let sections = include_str!("standard/library.txt").split("\nmodule\t").skip(1);
    sections
        .map(|text| text.split_once('\n').unwrap_or((text, "")))
        .map(|(name, lines)| (Symbol::new(name), lines))
        .collect()
});

pub(super) fn module_names() -> impl Iterator<Item = Symbol> {
    MODULES.iter().map(|&(name, _)| name)
}

/// The lines of the modules that the project lacks, each split into its fields.
fn lines(
    catalog: &Catalog<'_>,
    wanted: impl Fn(ModuleId, &str) -> bool,
) -> Vec<(ModuleId, Vec<&'static str>)> {
    let texts: HashMap<_, _> = MODULES.iter().copied().collect();
    let lacking = (catalog.texts.len()..catalog.modules.list.len()).map(ModuleId::new);
    let all = lacking
        .flat_map(|id| texts[&catalog.modules.get(id).name].lines().map(move |line| (id, line)));
    all.filter(|&(id, line)| wanted(id, line))
        .map(|(id, line)| (id, line.split('\t').collect()))
        .collect()
}

fn modes(text: &str) -> impl Iterator<Item = ArgMode> {
    text.matches(['+', '-', '@', '?']).filter_map(ArgMode::from_word)
}

/// Adds the types, insts and modes, which the project's own declarations may mention.
pub(super) fn name_types(catalog: &mut Catalog<'_>) {
    let mut equivalences = Vec::new();
    for (module, fields) in
        lines(catalog, |_, line| matches!(line.get(..4), Some("type" | "mode" | "inst")))
    {
        let (name, arity, exported) =
            (Symbol::new(fields[1]), fields[2].parse().unwrap_or_default(), true);
        match fields[0] {
            "type" => {
                let id = catalog.add_type(module, name, arity, exported);
                equivalences.extend(fields.get(3).map(|&body| (id, body)));
            }
            "mode" => modes(fields[3]).for_each(|mode| {
                catalog.insts.modes.add(
                    name,
                    Declared { module, exported, arity, what: Body::Known(InstChange::of(mode)) },
                );
            }),
            _ => {
                let what = Body::Known(Inst::Closure(modes(fields[3]).collect()));
                catalog.insts.insts.add(name, Declared { module, exported, arity, what });
            }
        }
    }
    for (id, body) in equivalences {
        catalog.types[id.index()].equivalent =
            Some((read_type(catalog, &mut body.split(' ')), true));
    }
}

/// Adds the constructors, predicates, functions and classes of the modules that are imported.
pub(super) fn declare(catalog: &mut Catalog<'_>) {
    for (module, fields) in lines(catalog, |id, _| catalog.modules.get(id).place.is_some()) {
        let (name, Some(place)) = (Symbol::new(fields[1]), catalog.modules.get(module).place)
        else {
            continue;
        };
        let types = || {
            fields[3..]
                .iter()
                .map(|text| read_type(catalog, &mut text.split(' ')))
                .collect::<Box<[_]>>()
        };
        match fields[0] {
            "data" => {
                let (types, mut names) = (types(), fields[2].split(','));
                let fields = (1..types.len())
                    .map(|_| names.next().filter(|it| !it.is_empty()).map(Symbol::new))
                    .collect();
                catalog.add_constructor(module, true, Constructor { name, types, fields });
            }
            kind @ ("pred" | "func") => {
                let mut routine = Routine::new(module, name, kind == "func", 0, place);
                routine.types = types();
                let line = |text: &str| ModeLine {
                    succeeds: !text.ends_with('!'),
                    ..ModeLine::unwritten(modes(text))
                };
                routine.modes = fields[2].split(',').map(line).collect();
                (routine.exported, routine.origin) = (true, Origin::Standard);
                catalog.add_routine(routine);
            }
            "class" => {
                let parameters: Vec<_> = fields[2].split(',').map(|it| it.parse().ok()).collect();
                let (end, arity) = (catalog.routines.len(), parameters.len() as u32);
                let methods =
                    (end - fields[3].parse().unwrap_or(0)..end).map(RoutineId::new).collect();
                catalog.classes.add(
                    name,
                    Declared { module, exported: true, arity, what: Class { parameters, methods } },
                );
            }
            _ => {}
        }
    }
}

fn read_type<'t>(catalog: &Catalog<'_>, words: &mut impl Iterator<Item = &'t str>) -> Type {
    let word = words.next().unwrap_or("_");
    if let Ok(index) = word.parse() {
        return Type::Parameter(index);
    }
    let (name, arity) =
        word.split_once('/').map_or((word, 0), |(name, arity)| (name, arity.parse().unwrap_or(0)));
    let args = (0..arity).map(|_| read_type(catalog, words)).collect();
    let shape = match name {
        "{}" => Some(Shape::Tuple),
        "pred" | "func" => Some(Shape::closure(name == "func")),
        _ => Shape::primitive(name).or_else(|| find_type(catalog, name, arity).map(Shape::Named)),
    };
    shape.map_or(Type::Any, |shape| Type::Apply(shape, args))
}

/// `module.name`, or `name` for a type with its module's name.
fn find_type(catalog: &Catalog<'_>, text: &str, arity: u32) -> Option<TypeId> {
    let (module, name) = text.rsplit_once('.').unwrap_or((text, text));
    let mut namesakes = catalog.type_names.named(Symbol::new(name)).iter();
    namesakes
        .find(|it| it.arity == arity && catalog.modules.get(it.module).name.as_str() == module)
        .map(|it| it.what)
}
