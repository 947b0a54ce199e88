//! Declared types. They serve only to tell overloaded names apart.

use hornflow_syntax::{Symbol, Term};

use super::catalog::Catalog;
use super::insts::closure_parts;
use super::modules::ModuleId;
use super::name::{Name, split};
use crate::model::mode::ArgMode;
use crate::model::origin::id;

id! {
    /// A declared type constructor.
    TypeId
}

/// The outermost part of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Named(TypeId),
    Primitive(&'static str),
    Tuple,
    Predicate,
    /// Its last argument is the result.
    Function,
    /// A type variable of the clause's own signature, which only the caller may choose.
    Rigid(u32),
}

impl Shape {
    pub fn closure(function: bool) -> Shape {
        if function { Shape::Function } else { Shape::Predicate }
    }

    pub fn primitive(name: &str) -> Option<Shape> {
        const NAMES: [&str; 13] = [
            "int",
            "string",
            "character",
            "float",
            "uint",
            "int8",
            "int16",
            "int32",
            "int64",
            "uint8",
            "uint16",
            "uint32",
            "uint64",
        ];
        NAMES.into_iter().find(|&known| known == name).map(Shape::Primitive)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Type {
    /// Not declared or not found: it fits anything.
    Any,
    /// A type variable, numbered within its declaration.
    Parameter(u32),
    Apply(Shape, Box<[Type]>),
    /// A closure type that also gives its modes.
    Moded(Box<Type>, Box<[ArgMode]>),
}

impl Type {
    pub fn mentions(&self, parameter: u32) -> bool {
        match self {
            Type::Any => false,
            Type::Parameter(index) => *index == parameter,
            Type::Apply(_, args) => args.iter().any(|arg| arg.mentions(parameter)),
            Type::Moded(inner, _) => inner.mentions(parameter),
        }
    }

    /// A copy with each type variable replaced.
    pub fn substitute(&self, replace: &impl Fn(u32) -> Type) -> Type {
        match self {
            Type::Any => Type::Any,
            Type::Parameter(index) => replace(*index),
            Type::Apply(shape, args) => {
                Type::Apply(*shape, args.iter().map(|arg| arg.substitute(replace)).collect())
            }
            Type::Moded(inner, modes) => {
                Type::Moded(Box::new(inner.substitute(replace)), modes.clone())
            }
        }
    }
}

pub(super) struct TypeDefinition {
    pub module: ModuleId,
    pub name: Symbol,
    /// What it is short for, with its parameters numbered from 0, and whether importers know.
    pub equivalent: Option<(Type, bool)>,
}

pub(super) struct Constructor {
    pub name: Symbol,
    /// Those of its arguments, then its own.
    pub types: Box<[Type]>,
    pub fields: Box<[Option<Symbol>]>,
}

impl<'a> Catalog<'a> {
    /// The type that `term` stands for in `module`.
    pub fn type_of(&self, module: ModuleId, term: Term<'a>) -> Type {
        if let Some(index) = term.variable() {
            return Type::Parameter(index);
        }
        if let Some((function, parts)) = closure_parts(term) {
            let types = parts.iter().map(|&part| self.type_of(module, split(part, "::").0));
            let plain = Type::Apply(Shape::closure(function), types.collect());
            let mode = |&part| Some(self.flow(module, split(part, "::").1?).mode);
            return match parts.iter().map(mode).collect() {
                Some(modes) => Type::Moded(Box::new(plain), modes),
                None => plain,
            };
        }
        let Some((name, term)) = Name::of(term) else { return Type::Any };
        let shape = match (name.base.as_str(), term.arity()) {
            ("{}", _) => Some(Shape::Tuple),
            (word, 0) if let Some(primitive) = Shape::primitive(word) => Some(primitive),
            (_, arity) => {
                let found = self.type_names.find(&self.modules, module, name, arity);
                found.map(|found| Shape::Named(found.what))
            }
        };
        let args = || term.args().map(|arg| self.type_of(module, arg)).collect();
        shape.map_or(Type::Any, |shape| Type::Apply(shape, args()))
    }

    /// What a type is short for, if `module` may know.
    pub fn equivalent(&self, module: ModuleId, shape: Shape) -> Option<&Type> {
        let Shape::Named(id) = shape else { return None };
        let definition = &self.types[id.index()];
        let (body, exported) = definition.equivalent.as_ref()?;
        (*exported || self.modules.is_within(module, definition.module)).then_some(body)
    }

    /// Whether a closure type is a function's, and the types of its arguments and result.
    pub fn closure_types(&self, module: ModuleId, mut of: Type) -> Option<(bool, Box<[Type]>)> {
        const MAX_EQUIVALENCES: usize = 16;
        for _ in 0..MAX_EQUIVALENCES {
            of = match of {
                Type::Apply(Shape::Predicate, args) => return Some((false, args)),
                Type::Apply(Shape::Function, args) => return Some((true, args)),
                Type::Apply(shape, args) => {
                    let arg = |index| args.get(index as usize).cloned().unwrap_or(Type::Any);
                    self.equivalent(module, shape)?.substitute(&arg)
                }
                Type::Moded(inner, _) => *inner,
                Type::Any | Type::Parameter(_) => break,
            };
        }
        None
    }
}
