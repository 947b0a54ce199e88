//! Writes the table of the standard library.

use crate::front::mercury::catalog::{Catalog, Entity};
use crate::front::mercury::insts::{Body, Inst};
use crate::front::mercury::modules::ModuleId;
use crate::front::mercury::routine::{ModeLine, Origin, Routine};
use crate::front::mercury::types::{Shape, Type};
use crate::model::mode::ArgMode;
use crate::source::project::Project;

/// The table of what the project's Mercury modules export.
pub fn describe_mercury_library(project: &Project) -> String {
    let mut lines = vec![
        "# Written by `cargo xtask mercury-library`. standard.rs describes the fields.".to_owned(),
    ];
    if let Some(catalog) = Catalog::new(project) {
        for (index, text) in catalog.texts.iter().enumerate() {
            let module = ModuleId::new(index);
            lines.push(format!("module\t{}", text.name));
            lines.extend(definitions(&catalog, module));
            lines.extend(constructors(&catalog, module));
            lines.extend(routines(&catalog, module));
        }
    }
    lines.join("\n") + "\n"
}

fn definitions(catalog: &Catalog<'_>, module: ModuleId) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, found) in catalog.type_names.exported_by(module) {
        let equivalent =
            catalog.types[found.what.index()].equivalent.iter().filter(|(_, exported)| *exported);
        lines.push(format!(
            "type\t{name}\t{}{}",
            found.arity,
            types(catalog, equivalent.map(|(body, _)| body))
        ));
    }
    for (name, found) in catalog.insts.modes.exported_by(module) {
        if let Body::Written { body, .. } = found.what {
            lines.push(format!(
                "mode\t{name}\t{}\t{}",
                found.arity,
                signs([catalog.flow(module, body).mode])
            ));
        }
    }
    for (name, found) in catalog.insts.insts.exported_by(module) {
        if let Body::Written { body, functors: false, .. } = found.what
            && let Inst::Closure(modes) = catalog.insts.inst(&catalog.modules, module, body)
        {
            lines.push(format!("inst\t{name}\t{}\t{}", found.arity, signs(modes)));
        }
    }
    lines
}

fn constructors(catalog: &Catalog<'_>, module: ModuleId) -> impl Iterator<Item = String> {
    catalog.entities.exported_by(module).into_iter().filter_map(|(name, found)| {
        let Entity::Constructor(id) = found.what else { return None };
        let constructor = &catalog.constructors[id.index()];
        let fields: Vec<_> =
            constructor.fields.iter().map(|it| it.map_or("", |it| it.as_str())).collect();
        Some(format!(
            "data\t{name}\t{}{}",
            fields.join(",").trim_end_matches(','),
            types(catalog, &constructor.types)
        ))
    })
}

fn routines(catalog: &Catalog<'_>, module: ModuleId) -> Vec<String> {
    let describe = |routine: &Routine<'_>| {
        let mut modes = Vec::new();
        for line in routine.modes.iter().map(ModeLine::directions).map(signs) {
            let line = line + if routine.never_succeeds() { "!" } else { "" };
            if !modes.contains(&line) {
                modes.push(line);
            }
        }
        let kind = if routine.function { "func" } else { "pred" };
        format!("{kind}\t{}\t{}{}", routine.name, modes.join(","), types(catalog, &routine.types))
    };
    let is_listed = |it: &&Routine<'_>| {
        it.module == module && it.exported && it.origin == Origin::Plain && !it.modes.is_empty()
    };
    let mut lines: Vec<_> = catalog.routines.iter().filter(is_listed).map(describe).collect();
    lines.sort();
    for (name, class) in catalog.classes.exported_by(module) {
        lines.extend(class.what.methods.iter().map(|&id| describe(catalog.routine(id))));
        let parameters: Vec<_> =
            class.what.parameters.iter().flatten().map(u32::to_string).collect();
        lines.push(format!(
            "class\t{name}\t{}\t{}",
            parameters.join(","),
            class.what.methods.len()
        ));
    }
    lines
}

fn signs(modes: impl IntoIterator<Item = ArgMode>) -> String {
    let sign = |mode| match mode {
        ArgMode::In => '+',
        ArgMode::Out => '-',
        ArgMode::Inspected => '@',
        ArgMode::Either => '?',
    };
    modes.into_iter().map(sign).collect()
}

/// Each type after a tab.
fn types<'t>(catalog: &Catalog<'_>, all: impl IntoIterator<Item = &'t Type>) -> String {
    all.into_iter().flat_map(|it| ["\t".to_owned(), type_text(catalog, it)]).collect()
}

fn type_text(catalog: &Catalog<'_>, of: &Type) -> String {
    let (shape, args) = match of {
        Type::Any => return "_".to_owned(),
        Type::Parameter(index) => return index.to_string(),
        Type::Moded(inner, _) => return type_text(catalog, inner),
        Type::Apply(shape, args) => (shape, args),
    };
    let mut text = match *shape {
        Shape::Primitive(name) => name.to_owned(),
        Shape::Rigid(index) => index.to_string(),
        Shape::Tuple => "{}".to_owned(),
        Shape::Predicate => "pred".to_owned(),
        Shape::Function => "func".to_owned(),
        Shape::Named(id) => {
            let (module, name) = (
                catalog.modules.get(catalog.types[id.index()].module).name,
                catalog.types[id.index()].name,
            );
            if module == name { name.to_string() } else { format!("{module}.{name}") }
        }
    };
    if !args.is_empty() {
        text += &format!("/{}", args.len());
    }
    args.iter().fold(text, |text, arg| text + " " + &type_text(catalog, arg))
}
