//! Gives a predicate another name.

use hornflow_ir::Language;
use hornflow_ir::internal::model::PredId;
use hornflow_syntax::Symbol;

use crate::request::{InvalidRequest, check_name};
use crate::rewriter::{Changed, Rewrite, Rewriter};
use crate::safety::Change;
use crate::signature::Signature;

impl Rewriter<'_> {
    /// `name` is the atom itself, without quotes.
    pub fn rename(&self, id: PredId, name: &str) -> Result<Rewrite, InvalidRequest> {
        let (predicate, name) = (self.program.predicate(id), Symbol::new(name));
        if name == predicate.name {
            return Ok(Rewrite::default());
        }
        check_name(name.as_str())?;
        let is_qualified = name.as_str().contains('.') || name.as_str().contains("__");
        if predicate.language == Language::Mercury && is_qualified {
            return Err(InvalidRequest::new("in Mercury, `.` and `__` in a name give its module"));
        }
        let mut judgement = self.safety.judge(id, Change::Rename);
        judgement.obstacles.extend(self.clash(id, name, predicate.arity));
        let signature =
            Signature { name: Some(name), ..Signature::of(0..predicate.arity as usize) };
        Ok(self.carry_out(vec![(id, judgement, Changed::Renamed(name))], |patch, _| {
            let written = self.write_signature(patch, id, &signature, |_| String::new());
            written.err().map(|obstacle| (id, obstacle)).into_iter().collect()
        }))
    }
}
