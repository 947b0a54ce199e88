//! Which output the program may read back, from a file, a memory file or a pipe.

use hornflow_ir::internal::builtins::{Builtin, Sort, Trait, Usage};
use hornflow_ir::internal::model::{Atom, Callee, Op};

use super::Call;

#[derive(Clone, Copy, Default)]
pub(super) struct Streams {
    opens: bool,
    redirects: bool,
}

impl Streams {
    pub fn of<'a>(atoms: impl Iterator<Item = &'a Atom>) -> Streams {
        let mut streams = Streams::default();
        for atom in atoms {
            if let Op::External { callee: Callee::Builtin(id), .. } = atom.op {
                streams.opens |= id.get().is(Trait::Opens);
                streams.redirects |= id.get().is(Trait::Redirects);
            }
        }
        streams
    }

    /// Whether a call that prints may do so to a stream that the program has opened.
    pub fn may_be_read_back(self, call: &Call<'_>, row: &Builtin) -> bool {
        if !self.opens || row.is(Trait::Complains) {
            return false;
        }
        let position = (0..row.arity as usize).find(|&at| is_target(row, at));
        let target = position.map(|at| call.view.ground(call.index, at));
        match target.map(|term| term.map(|it| it.name.as_str())) {
            None | Some(Some("user_output" | "user_error" | "current_output")) => self.redirects,
            Some(_) => true,
        }
    }
}

/// Whether an argument of a built-in that prints says where to.
pub(super) fn is_target(row: &Builtin, position: usize) -> bool {
    // Of two streams, the first is copied to the second.
    let last = (0..row.arity as usize).rfind(|&at| row.sort(at) == Some(Sort::Stream));
    last.or((row.usages.get(1) == Some(&Usage::Format)).then_some(0)) == Some(position)
}
