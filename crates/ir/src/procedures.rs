use crate::flat::Procedures;
use crate::program::Program;
pub(crate) fn discover(_: &Program) -> Procedures { Procedures::default() }
