//! A copy of a program with no comments, and the arguments of its private predicates shuffled.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use hornflow_ir::internal::model::{FileId, PredId, Predicate};
use hornflow_ir::internal::refs::{Reference, ReferenceKind, Slots};
use hornflow_ir::{FileSystem, Input, Loader, Program};
use hornflow_syntax::{Editor, Notation, Span, Symbol};

use super::reported;
use crate::measure_modes::score::Disk;

/// What a predicate is known by in both copies.
pub fn identity(predicate: &Predicate) -> (FileId, Symbol, Symbol, u32) {
    (predicate.place.file, predicate.module, predicate.name, predicate.arity)
}

/// For each predicate that was shuffled, its old positions in their new order.
type Orders = Vec<(PredId, Vec<usize>)>;

pub fn shuffled(program: &Program, files: &[PathBuf], seed: u64) -> Result<(Program, Orders)> {
    let (mut random, mut orders) = (fastrand::Rng::with_seed(seed), Orders::new());
    let project = &program.project;
    let mut editors: Vec<Editor> =
        project.files.iter().map(|file| Editor::new(file.source.text())).collect();
    for (id, predicate) in reported(program) {
        let is_fixed = predicate.exported || predicate.dynamic || predicate.multifile;
        if is_fixed || program.resolver().hook(id).is_some() {
            continue;
        }
        let uses = program.refs().to(id).filter(|it| it.kind != ReferenceKind::Indicator);
        let uses = uses.filter(|it| matches!(it.slots, Slots::Terms(_)));
        let uses = uses.map(|it| Some((it.place.file, slots(program, predicate, it)?)));
        let Some(mut uses) = uses.collect::<Option<Vec<_>>>() else { continue };
        uses.dedup();
        let mut order: Vec<usize> = (0..predicate.visible_arity() as usize).collect();
        random.shuffle(&mut order);
        for (file, slots) in uses {
            let moves = order.iter().enumerate().filter(|&(new, &old)| new != old);
            moves.for_each(|(new, &old)| editors[file.index()].copy(slots[old], slots[new]));
        }
        orders.push((id, order));
    }
    let mut texts = HashMap::new();
    for (file, editor) in project.files.iter().zip(editors) {
        let whole = Span::new(0, file.source.text().len() as u32);
        texts.extend(Disk.identity(&file.path).zip(Some(editor.into_text(whole)?)));
    }
    let inputs = files.iter().map(|path| Input::new(path).tentative());
    let mut project = Loader::new(&Overlay(texts)).load(inputs);
    project.files.iter_mut().for_each(|file| file.comments.clear());
    Ok((Program::new(project, &[]), orders))
}

/// The text of each argument, unless some are supplied or the reference is written as an operator.
fn slots(program: &Program, predicate: &Predicate, reference: &Reference) -> Option<Vec<Span>> {
    let terms = &program.project.file(reference.place.file).terms;
    let Slots::Terms(slots) = &reference.slots else { return None };
    let slots = slots.get(..predicate.visible_arity() as usize)?;
    let is_plain = terms.get(reference.term?).notation() == Notation::Plain;
    (is_plain && reference.doubt.is_none())
        .then(|| slots.iter().map(|&slot| terms.get(slot).outer_span()).collect())
}

struct Overlay(HashMap<PathBuf, String>);

impl FileSystem for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let text = self.identity(path).and_then(|path| self.0.get(&path));
        text.map_or_else(|| Disk.read(path), |text| Ok(text.clone().into_bytes()))
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        Disk.identity(path)
    }
}
