//! Solves one call, depth first and with clauses in text order.
//!
//! Along any path a variable is bound once and before it is read, so backtracking needs no trail:
//! the next path overwrites what it uses.

use std::rc::Rc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::RunError;
use super::compile::{Compiled, Instruction, compile};
use super::heap::{Heap, Part, Value};
use crate::model::flat::{Atom, Op, Operand, ProcId, Procedure, Procedures};
use crate::model::mode::Mode;
use crate::model::predicate::Predicate;
use crate::program::Program;

/// What all calls of one query share.
pub(super) struct Runtime<'p> {
    pub program: &'p Program,
    pub procedures: &'p Procedures,
    pub heap: Heap,
    limit: u64,
    spent: u64,
    compiled: HashMap<(ProcId, u32), Rc<Compiled>>,
    constants: HashMap<(ProcId, u32), Value>,
}

impl<'p> Runtime<'p> {
    pub fn new(program: &'p Program, limit: u64) -> Runtime<'p> {
        let (heap, compiled, constants) = Default::default();
        Runtime {
            program,
            procedures: program.procedures(),
            heap,
            limit,
            spent: 0,
            compiled,
            constants,
        }
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), RunError> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.limit { Err(RunError::StepLimit) } else { Ok(()) }
    }

    fn constant(&mut self, id: ProcId, term: u32) -> Value {
        let definition = &self.program.predicate(self.procedures.get(id).predicate).definition;
        *self.constants.entry((id, term)).or_insert_with(|| {
            let root = &definition.exprs[term as usize];
            let loaded = self.heap.load(root, |term| {
                Some(Part::Term(term.functor(), definition.exprs(term.args()).iter()))
            });
            loaded.expect("every part of a ground term has a value")
        })
    }
}

/// The activation of one clause.
#[derive(Clone)]
struct Frame {
    procedure: ProcId,
    clause: u32,
    code: Rc<Compiled>,
    /// Where its slots begin.
    base: usize,
    /// The number of choices when its predicate was called.
    choices: usize,
    /// The caller, at its call.
    caller: Option<Position>,
}

#[derive(Clone, Copy)]
struct Position {
    frame: usize,
    instruction: u32,
}

struct Choice {
    frames: usize,
    slots: usize,
    next: Alternative,
}

enum Alternative {
    Branch(Position),
    Clause { procedure: ProcId, clause: u32, caller: Option<Position> },
}

pub(super) struct Machine {
    /// The call's arguments. After an answer, its outputs are set too.
    pub arguments: Vec<Value>,
    frames: Vec<Frame>,
    /// The slots of all frames. A variable's holds its value, and a mark's a number of choices.
    slots: Vec<Value>,
    choices: Vec<Choice>,
}

impl Machine {
    pub fn new(procedure: ProcId, arguments: Vec<Value>) -> Machine {
        let first = Choice {
            frames: 0,
            slots: 0,
            next: Alternative::Clause { procedure, clause: 0, caller: None },
        };
        Machine { arguments, frames: Vec::new(), slots: Vec::new(), choices: vec![first] }
    }

    /// Finds the next answer, and says whether there is one.
    pub fn advance(&mut self, runtime: &mut Runtime<'_>) -> Result<bool, RunError> {
        while let Some(choice) = self.choices.pop() {
            self.frames.truncate(choice.frames);
            self.slots.truncate(choice.slots);
            let start = match choice.next {
                Alternative::Branch(position) => position,
                Alternative::Clause { procedure, clause, caller } => {
                    self.enter(runtime, procedure, clause, caller)?
                }
            };
            if self.execute(runtime, start)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn leave_choice(&mut self, next: Alternative) {
        self.choices.push(Choice { frames: self.frames.len(), slots: self.slots.len(), next });
    }

    fn enter(
        &mut self,
        runtime: &mut Runtime<'_>,
        id: ProcId,
        clause: u32,
        caller: Option<Position>,
    ) -> Result<Position, RunError> {
        let procedure = runtime.procedures.get(id);
        let predicate = runtime.program.predicate(procedure.predicate);
        if !procedure.approximations.is_empty() {
            return Err(RunError::IllModed(format!("{}/{}", predicate.name, predicate.arity)));
        }
        runtime.spend(1)?;
        let choices = self.choices.len();
        if clause as usize + 1 < procedure.clauses.len() {
            self.leave_choice(Alternative::Clause { procedure: id, clause: clause + 1, caller });
        }
        let flat = &procedure.clauses[clause as usize];
        let code = runtime
            .compiled
            .entry((id, clause))
            .or_insert_with(|| Rc::new(compile(procedure.steps(flat), flat.variables.len)))
            .clone();
        // Charge for the frame's size too, so that the step limit also bounds memory.
        runtime.spend(u64::from(code.slots / 16))?;
        let base = self.slots.len();
        match caller {
            Some(caller) => {
                let (operands, from) = self.call_operands(runtime, caller);
                operands
                    .iter()
                    .for_each(|operand| self.slots.push(self.slots[from + operand.var().index()]));
            }
            None => self.slots.extend_from_slice(&self.arguments),
        }
        self.slots.resize(base + code.slots as usize, Value(0));
        self.frames.push(Frame { procedure: id, clause, code, base, choices, caller });
        Ok(Position { frame: self.frames.len() - 1, instruction: 0 })
    }

    /// The operands of the call at a position, and where its frame's slots begin.
    fn call_operands<'p>(&self, runtime: &Runtime<'p>, call: Position) -> (&'p [Operand], usize) {
        let frame = &self.frames[call.frame];
        let Instruction::Atom(index) = frame.code.instructions[call.instruction as usize] else {
            unreachable!("a caller stands at a call")
        };
        let (procedure, atom) = frame.atom(runtime, index);
        (procedure.operands(atom), frame.base)
    }

    /// Runs until a goal fails, or the first call succeeds.
    fn execute(&mut self, runtime: &mut Runtime<'_>, mut at: Position) -> Result<bool, RunError> {
        loop {
            let frame = &self.frames[at.frame];
            let (base, caller) = (frame.base, frame.caller);
            match frame.code.instructions[at.instruction as usize] {
                Instruction::Atom(index) => {
                    let (id, (procedure, atom)) = (frame.procedure, frame.atom(runtime, index));
                    if let Op::Call(callee) = atom.op {
                        at = self.enter(runtime, callee, 0, Some(at))?;
                        continue;
                    }
                    if let Op::External { .. } | Op::Receive = atom.op {
                        let Predicate { name, arity, .. } =
                            runtime.program.predicate(procedure.predicate);
                        return Err(RunError::Unsupported(format!("{name}/{arity}")));
                    }
                    runtime.spend(1)?;
                    if !unify(
                        runtime,
                        id,
                        atom.op,
                        procedure.operands(atom),
                        &mut self.slots[base..],
                    ) {
                        return Ok(false);
                    }
                }
                Instruction::Try(instruction) => {
                    runtime.spend(1)?;
                    self.leave_choice(Alternative::Branch(Position { instruction, ..at }));
                }
                Instruction::Jump(instruction) => {
                    at.instruction = instruction;
                    continue;
                }
                Instruction::Mark(slot) => {
                    self.slots[base + slot as usize] = Value::new(self.choices.len())
                }
                Instruction::Commit { slot, keep } => {
                    self.choices.truncate(self.slots[base + slot as usize].index() + keep as usize)
                }
                Instruction::Cut => self.choices.truncate(frame.choices),
                Instruction::Fail => return Ok(false),
                Instruction::Return => {
                    runtime.spend(1)?;
                    let Some(caller) = caller else {
                        let arity = self.arguments.len();
                        self.arguments.copy_from_slice(&self.slots[base..base + arity]);
                        return Ok(true);
                    };
                    let (operands, to) = self.call_operands(runtime, caller);
                    for (operand, from) in operands
                        .iter()
                        .zip(base..)
                        .filter(|(operand, _)| operand.mode() == Mode::Out)
                    {
                        self.slots[to + operand.var().index()] = self.slots[from];
                    }
                    at = caller;
                }
            }
            at.instruction += 1;
        }
    }
}

impl Frame {
    fn atom<'p>(&self, runtime: &Runtime<'p>, index: u32) -> (&'p Procedure, &'p Atom) {
        let procedure = runtime.procedures.get(self.procedure);
        (procedure, &procedure.atoms(&procedure.clauses[self.clause as usize])[index as usize])
    }
}

/// Carries out one of the four unifications, and says whether it succeeds.
fn unify(
    runtime: &mut Runtime<'_>,
    id: ProcId,
    op: Op,
    operands: &[Operand],
    slots: &mut [Value],
) -> bool {
    let slot = |index: usize| operands[index].var().index();
    slots[slot(0)] = match op {
        Op::Assign => slots[slot(1)],
        Op::BuildGround(term) => runtime.constant(id, term),
        Op::Construct(functor) => {
            let parts: SmallVec<[Value; 8]> =
                (1..operands.len()).map(|index| slots[slot(index)]).collect();
            runtime.heap.make(functor, &parts)
        }
        Op::Test => return slots[slot(0)] == slots[slot(1)],
        Op::MatchGround(term) => return slots[slot(0)] == runtime.constant(id, term),
        Op::Deconstruct(functor) => {
            let (actual, parts) = runtime.heap.view(slots[slot(0)]);
            if actual == functor {
                parts.iter().zip(1..).for_each(|(&part, index)| slots[slot(index)] = part);
            }
            return actual == functor;
        }
        Op::Call(_) | Op::External { .. } | Op::Receive => {
            unreachable!("this is no unification")
        }
    };
    true
}
