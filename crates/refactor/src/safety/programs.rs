//! Which namespaces some file brings into one running program, by loading or calling them.

use hornflow_ir::internal::model::{Components, Lists};
use hornflow_ir::internal::prolog::NamespaceId;

use super::modules::Modules;

/// Programs are told apart by a bit. Past this many words of them, some are taken for one.
const WORDS: usize = 16;

/// For each namespace, the programs that it is a part of.
pub(super) struct Programs(Vec<[u64; WORDS]>);

impl Programs {
    pub fn new(modules: &Modules<'_>) -> Programs {
        let (program, count) = (modules.program, modules.members.len());
        let number = |id: NamespaceId| id.index() as u32;
        let loads = (0..).zip(&modules.loaders);
        let loads = loads.flat_map(|(loaded, all)| all.iter().map(move |&it| (number(it), loaded)));
        let calls = program.refs().all().filter(|it| it.kind.is_called()).filter_map(|it| {
            Some((number(it.unit?.namespace), number(modules.home(it.callee.defined()?)?)))
        });
        let edges: Vec<_> = loads.chain(calls).filter(|(from, to)| from != to).collect();
        let (graph, mut components) =
            (Lists::grouped(count, edges.into_iter()), Components::default());
        components.find(&graph, 0..count as u32);
        let (mut masks, mut roots) = (vec![[0; WORDS]; count], 0);
        for component in (0..components.len() as u32).rev() {
            let (members, mut mask) = (components.members(component), [0; WORDS]);
            members.iter().for_each(|&it| unite(&mut mask, &masks[it as usize]));
            if mask == [0; WORDS] {
                mask[roots / 64 % WORDS] = 1 << (roots % 64);
                roots += 1;
            }
            for &reached in members.iter().flat_map(|&it| graph.get(it)).chain(members) {
                unite(&mut masks[reached as usize], &mask);
            }
        }
        Programs(masks)
    }

    pub fn together(&self, one: NamespaceId, other: NamespaceId) -> bool {
        self.0[one.index()].iter().zip(&self.0[other.index()]).any(|(one, other)| one & other != 0)
    }
}

fn unite(into: &mut [u64; WORDS], from: &[u64; WORDS]) {
    into.iter_mut().zip(from).for_each(|(into, from)| *into |= from);
}
