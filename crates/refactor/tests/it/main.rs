//! Rewrites, with text in and text out.

mod arguments;
mod files;
mod fix;
mod merge;
mod normalize;
mod properties;
mod rename;
mod reorder;

use hornflow_analysis::Analysis;
use hornflow_domain::Permutation;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::{Program, Project, Selector};
use hornflow_refactor::internal::{NormalizeOptions, Rewrite, Rewriter};
use hornflow_syntax::apply_edits;

/// What a rewrite did.
#[derive(Debug)]
struct Rewritten {
    /// The new text of every file.
    texts: Vec<String>,
    /// The names of the predicates that changed.
    changed: Vec<String>,
    /// `name: code` for each that was skipped.
    skipped: Vec<String>,
    /// `file:line:column` of what was in the way of each.
    obstacles: Vec<String>,
}

impl Rewritten {
    fn new(program: &Program, rewrite: &Rewrite) -> Rewritten {
        let files = &program.project.files;
        let mut texts: Vec<_> = files.iter().map(|file| file.source.text().to_owned()).collect();
        for edited in &rewrite.files {
            let text = &mut texts[edited.file.index()];
            *text = apply_edits(text, &edited.edits).unwrap();
        }
        let name = |id: PredId| program.predicate(id).name.as_str();
        let changed = rewrite.changed.iter().map(|&(id, _)| name(id).to_owned()).collect();
        let (mut skipped, mut obstacles) = (Vec::new(), Vec::new());
        for &(id, ref obstacle) in &rewrite.skipped {
            let (file, at) = (&files[obstacle.place.file.index()], obstacle.place.span.start());
            let (line, column) = (file.source.line(at), file.source.column(at));
            skipped.push(format!("{}: {}", name(id), obstacle.kind.code()));
            obstacles.push(format!("{}:{line}:{column}", file.path.display()));
        }
        Rewritten { texts, changed, skipped, obstacles }
    }
}

fn program(files: &[(&str, &str)]) -> Program {
    Program::new(Project::from_texts(files.iter().copied()), &[])
}

/// `order` lists the old positions, counted from 0, in their new order.
fn plan(program: &Program, predicate: &str, order: &[usize]) -> Rewrite {
    let id = predicate.parse::<Selector>().unwrap().find(program).unwrap();
    Rewriter::new(program).reorder(id, Permutation::new(order.to_vec()).unwrap())
}

fn reorder(program: &Program, predicate: &str, order: &[usize]) -> Rewritten {
    Rewritten::new(program, &plan(program, predicate, order))
}

fn normalize(files: &[(&str, &str)], options: NormalizeOptions) -> Rewritten {
    let program = program(files);
    Rewritten::new(&program, &Rewriter::new(&program).normalize(&Analysis::new(&program), options))
}

/// Runs a refactoring on one predicate of some files.
fn refactor(
    files: &[(&str, &str)],
    predicate: &str,
    run: impl Fn(&Rewriter<'_>, PredId) -> Rewrite,
) -> Rewritten {
    let program = program(files);
    let id = predicate.parse::<Selector>().unwrap().find(&program).unwrap();
    Rewritten::new(&program, &run(&Rewriter::new(&program), id))
}

impl Rewritten {
    /// The new text of the first file, after a change that was not refused.
    #[track_caller]
    fn text(mut self) -> String {
        assert_eq!(self.skipped, [""; 0], "at {:?}", self.obstacles);
        self.texts.remove(0)
    }

    /// `name: code` and the place of a refusal.
    #[track_caller]
    fn refusal(self) -> String {
        assert_eq!((self.changed.len(), self.skipped.len()), (0, 1), "{self:?}");
        format!("{} at {}", self.skipped[0], self.obstacles[0])
    }
}
