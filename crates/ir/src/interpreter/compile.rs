//! Turns the brackets of a flat clause into jumps.

use crate::model::flat::Step;

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Atom(u32),
    /// Pushes a choice point that resumes at this instruction.
    Try(u32),
    Jump(u32),
    /// Notes the number of choices in this slot.
    Mark(u32),
    /// Drops the choice points made since the mark in this slot, except the given number of them.
    Commit {
        slot: u32,
        keep: u32,
    },
    /// Drops the choices made since the predicate was called.
    Cut,
    Fail,
    Return,
}

pub(super) struct Compiled {
    pub instructions: Vec<Instruction>,
    /// One for each variable, then one for each mark.
    pub slots: u32,
}

struct Bracket {
    opening: Step,
    /// The `Try` of the current branch.
    attempt: usize,
    exits: Vec<usize>,
    mark: u32,
    /// The mark of the innermost condition or negation, which a cut does not leave.
    barrier: Option<u32>,
}

pub(super) fn compile(steps: &[Step], variables: u32) -> Compiled {
    use Instruction::{Atom, Commit, Cut, Fail, Jump, Mark, Return, Try};
    let (mut code, mut slots, mut atoms) = (Vec::new(), variables, 0..);
    let mut brackets: Vec<Bracket> = Vec::new();
    for &step in steps {
        let barrier = brackets.last().and_then(|bracket| bracket.barrier);
        match step {
            Step::Atom => code.extend(atoms.next().map(Atom)),
            Step::Cut => code.push(barrier.map_or(Cut, |slot| Commit { slot, keep: 1 })),
            Step::Fail => code.push(Fail),
            Step::Or | Step::If | Step::Not => {
                let mark = (step != Step::Or).then_some(slots);
                code.extend(mark.map(Mark));
                let barrier = mark.or(barrier);
                brackets.push(Bracket {
                    opening: step,
                    attempt: code.len(),
                    exits: Vec::new(),
                    mark: slots,
                    barrier,
                });
                slots += u32::from(mark.is_some());
                code.push(Fail);
            }
            Step::Then => {
                let outer = brackets.iter().nth_back(1).and_then(|bracket| bracket.barrier);
                let Some(bracket) = brackets.last_mut() else { continue };
                code.push(Commit { slot: bracket.mark, keep: 0 });
                bracket.barrier = outer;
            }
            Step::Else => {
                let Some(bracket) = brackets.last_mut() else { continue };
                bracket.exits.push(code.len());
                code[bracket.attempt] = Try(code.len() as u32 + 1);
                bracket.attempt = code.len() + 1;
                code.extend([Fail, Fail]);
            }
            Step::End => {
                let Some(bracket) = brackets.pop() else { continue };
                code[bracket.attempt] = if bracket.opening == Step::Not {
                    code.extend([Commit { slot: bracket.mark, keep: 0 }, Fail]);
                    Try(code.len() as u32)
                } else {
                    Jump(bracket.attempt as u32 + 1)
                };
                let end = Jump(code.len() as u32);
                bracket.exits.into_iter().for_each(|exit| code[exit] = end);
            }
        }
    }
    code.push(Return);
    Compiled { instructions: code, slots }
}
