//! A project whose PlDoc is hidden, and the modes that it documented.

use hornflow_ir::internal::infer::{Clue, Inference, Weights};
use hornflow_ir::internal::model::PredId;
use hornflow_ir::{Mode, Program, Project};

use crate::measure_modes::score::{percent, plain_template};

pub struct Corpus {
    /// Without its templates.
    pub program: Program,
    /// The predicates that had one template of only `+` and `-`, with its modes.
    pub documented: Vec<(PredId, Vec<Mode>)>,
}

impl Corpus {
    pub fn new(project: Project) -> Corpus {
        let program = Program::new(project, &[]);
        let documented = (program.predicates.iter().enumerate())
            .filter(|(_, predicate)| predicate.reported)
            .filter_map(|(id, it)| Some((PredId::new(id), plain_template(&program, it)?)))
            .collect();
        Corpus { program: program.ignoring_pldoc(), documented }
    }

    pub fn is_empty(&self) -> bool {
        self.documented.is_empty()
    }

    pub fn inference(&self) -> Inference<'_> {
        Inference::new(&self.program)
    }

    /// As if each predicate were called by no other.
    pub fn inference_without_callers(&self) -> Inference<'_> {
        let mut inference = self.inference();
        let starts: Vec<_> = (0..self.program.predicates.len())
            .map(|id| inference.slots(PredId::new(id)).start)
            .collect();
        let owner = |slot| starts.partition_point(|&start| start <= slot);
        for clues in &mut inference.clues {
            use Clue::*;
            clues.retain(|noted| match noted.clue {
                GivenFresh | GivenPattern | GivenBound | GivenShared | GivenConstant
                | GivenEmptyList | GivenTerm => false,
                HandedDown | HandedDownInside | ThreadedDown => {
                    owner(noted.source) == owner(noted.target)
                }
                _ => true,
            });
        }
        inference
    }

    /// The percentages of documented predicates that are inferred wholly right, and of arguments.
    pub fn accuracy(&self, inference: &Inference<'_>, weights: &Weights) -> (f64, f64) {
        let (primaries, _) = inference.run(weights);
        let (mut predicates, mut arguments, mut total) = (0, 0, 0);
        for (id, documented) in &self.documented {
            let pairs = documented.iter().zip(&primaries[id.index()].modes);
            let right = pairs.filter(|(documented, inferred)| documented == inferred).count();
            predicates += usize::from(right == documented.len());
            arguments += right;
            total += documented.len();
        }
        (percent(predicates, self.documented.len()), percent(arguments, total))
    }
}
