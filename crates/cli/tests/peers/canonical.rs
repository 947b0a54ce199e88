//! The canonical order of SWI-Prolog's library against that of a scrambled copy.

use fastrand::Rng;
use hornflow_analysis::{Analysis, Procedure};
use hornflow_ir::internal::builtins::{BuiltinId, Trait};
use hornflow_ir::internal::model::{
    ArgMode, Callee, Definition, Goal, GoalKind, ModeDeclaration, PredId, Predicate, Variable,
};
use hornflow_ir::{Input, Loader, MemoryFiles, Mode, ModeSource, Program, Workers};
use hornflow_syntax::Symbol;

use crate::swi;

fn library() -> Program {
    let (paths, mut files) = (swi::library_files(), MemoryFiles::new());
    paths.iter().for_each(|path| files.insert(path, std::fs::read(path).unwrap()));
    Program::new(Loader::new(&files).load(paths.iter().map(Input::new)), &[])
}

/// The library with each predicate given the modes that it has in `known`, since inference may go
/// by names and positions.
fn library_with_modes_of(known: &Program) -> Program {
    let (mut program, flat) = (library(), known.procedures());
    for (index, predicate) in program.predicates.iter_mut().enumerate() {
        let Some(primary) = flat.of(PredId::new(index)).next() else { continue };
        let modes = flat.get(primary).modes.iter();
        let modes = modes.map(|&mode| if mode == Mode::In { ArgMode::In } else { ArgMode::Out });
        predicate.declarations = vec![ModeDeclaration::unwritten(ModeSource::Given, modes)];
    }
    program
}

fn every_goal(definition: &Definition) -> Vec<Goal> {
    let mut goals = Vec::new();
    for clause in &definition.clauses {
        definition.each_goal(&clause.body, &mut |goal| goals.push(*goal));
    }
    goals
}

/// An order for each predicate. Those that are dynamic or made into closures stay as they are.
fn random_moves(program: &Program, rng: &mut Rng) -> Vec<Vec<usize>> {
    let mut stays: Vec<bool> = program.predicates.iter().map(is_opaque).collect();
    for definition in program.predicates.iter().map(|predicate| &predicate.definition) {
        for goal in every_goal(definition) {
            if let GoalKind::Closure { .. } = goal.kind
                && let GoalKind::Call(Callee::Defined(id)) = definition.goals(goal.children)[0].kind
            {
                stays[id.index()] = true;
            }
        }
    }
    let order = |(predicate, stays): (&Predicate, bool)| {
        let mut order: Vec<usize> = (0..predicate.arity as usize).collect();
        rng.shuffle(&mut order[..if stays { 0 } else { predicate.visible_arity() as usize }]);
        order
    };
    program.predicates.iter().zip(stays).map(order).collect()
}

fn is_opaque(predicate: &Predicate) -> bool {
    predicate.dynamic || predicate.definition.clauses.is_empty()
}

fn permute<T: Copy>(items: &mut [T], order: &[usize]) {
    let moved: Vec<T> = order.iter().map(|&old| items[old]).collect();
    items.copy_from_slice(&moved);
}

fn move_arguments(program: &mut Program, moves: &[Vec<usize>]) {
    for (predicate, order) in program.predicates.iter_mut().zip(moves) {
        predicate.declarations.iter_mut().for_each(|it| permute(&mut it.args, order));
        predicate.meta.iter_mut().for_each(|meta| permute(meta, order));
        let definition = &mut predicate.definition;
        for goal in every_goal(definition) {
            if let GoalKind::Call(Callee::Defined(id)) = goal.kind {
                permute(&mut definition.exprs[goal.args.range()], &moves[id.index()]);
            }
        }
        for clause in &definition.clauses {
            permute(&mut definition.exprs[clause.head.range()], order);
        }
    }
}

/// Whether a goal may use the database, a global variable or the like, given the predicates that do.
fn uses_store(definition: &Definition, goal: &Goal, users: &[bool]) -> bool {
    let mut found = false;
    definition.each_goal(goal, &mut |goal| {
        found |= match goal.kind {
            GoalKind::Call(Callee::Defined(id)) => users[id.index()],
            GoalKind::Call(Callee::Builtin(id)) => {
                id.get().access.is_some_and(|access| !access.store.is_in_place())
            }
            _ => false,
        }
    });
    found
}

fn store_users(program: &Program) -> Vec<bool> {
    let mut users: Vec<bool> = program.predicates.iter().map(|it| it.dynamic).collect();
    loop {
        let before = users.clone();
        for (index, Predicate { definition, .. }) in program.predicates.iter().enumerate() {
            let mut bodies = definition.clauses.iter().map(|clause| &clause.body);
            users[index] = users[index] || bodies.any(|body| uses_store(definition, body, &users));
        }
        if users == before {
            return users;
        }
    }
}

/// Renames the predicates, and shuffles clauses and neighbouring goals that share no variable and
/// do not both use a store.
fn shuffle(program: &mut Program, rng: &mut Rng) {
    let users = store_users(program);
    for predicate in program.predicates.iter_mut().filter(|predicate| !is_opaque(predicate)) {
        // A constraint is known by its name, even where its solver is at hand.
        let row = BuiltinId::find_in(predicate.module, predicate.name, predicate.arity);
        if !row.is_some_and(|it| it.get().is(Trait::Constrains) || it.get().is(Trait::Equates)) {
            predicate.name = Symbol::new(&format!("p{}", rng.u64(..)));
        }
        let definition = &mut predicate.definition;
        rng.shuffle(&mut definition.clauses);
        for goal in every_goal(definition).iter().filter(|goal| goal.kind == GoalKind::And) {
            for second in goal.children.range().skip(1) {
                let [a, b] = [second - 1, second].map(|it| variables(definition, it));
                let is_apart = a.zip(b).is_some_and(|(a, b)| !a.iter().any(|it| b.contains(it)));
                let pair = &definition.goals[second - 1..=second];
                if is_apart
                    && !pair.iter().all(|it| uses_store(definition, it, &users))
                    && rng.bool()
                {
                    definition.goals.swap(second - 1, second);
                }
            }
        }
    }
}

/// The variables of a goal. None for a cut.
fn variables(definition: &Definition, goal: usize) -> Option<Vec<Variable>> {
    let mut found = Vec::new();
    definition.each_goal(&definition.goals[goal], &mut |goal| {
        for expr in definition.exprs(goal.args) {
            definition.each_variable(expr, &mut |variable, _| found.push(variable));
        }
    });
    (definition.goals[goal].kind != GoalKind::Cut).then_some(found)
}

/// The order with each tied argument standing for its group, in the positions before `moves`.
fn order_up_to_ties(procedure: Procedure<'_>, moves: impl Fn(usize) -> usize) -> Vec<usize> {
    let arrangement = procedure.canonical_order();
    assert!(!arrangement.budget_exhausted(), "{}", procedure.name());
    let stand_in = |position: &usize| {
        let group = arrangement.ties().iter().find(|group| group.contains(position));
        group.into_iter().flatten().chain([position]).map(|&it| moves(it)).min().unwrap()
    };
    arrangement.permutation().old_positions().iter().map(stand_in).collect()
}

#[test]
fn a_scrambled_library_gets_corresponding_orders() {
    Workers::new(None).unwrap().run(|| {
        let (known, mut rng) = (library(), Rng::with_seed(1));
        let (original, mut copy) = (library_with_modes_of(&known), library_with_modes_of(&known));
        let moves = random_moves(&original, &mut rng);
        move_arguments(&mut copy, &moves);
        shuffle(&mut copy, &mut rng);

        let (original, copy) = (Analysis::new(&original), Analysis::new(&copy));
        assert_eq!(original.procedures().len(), copy.procedures().len());
        let (mut moved, mut tied, mut wrong) = (0, 0, Vec::new());
        for (own, other) in original.procedures().zip(copy.procedures()) {
            let moves = &moves[own.flat().predicate.index()];
            moved += usize::from(!moves.is_sorted());
            tied += usize::from(!own.canonical_order().ties().is_empty());
            if order_up_to_ties(own, |it| it) != order_up_to_ties(other, |it| moves[it]) {
                let cause = if own.psi() == other.psi() { "order" } else { "profile" };
                wrong.push(format!("{:?} {}: {cause}", own.location(), own.name()));
            }
        }
        println!("{} procedures, {moved} moved, {tied} with ties", copy.procedures().len());
        assert!(moved > 4_000 && tied > 0);
        assert!(wrong.is_empty(), "{} differ:\n{}", wrong.len(), wrong.join("\n"));
    });
}

#[test]
fn no_profile_of_the_library_depends_on_the_order_of_arguments_or_clauses() {
    Workers::new(None).unwrap().run(|| {
        let (known, mut rng) = (library(), Rng::with_seed(2));
        let (original, mut copy) = (library_with_modes_of(&known), library_with_modes_of(&known));
        move_arguments(&mut copy, &random_moves(&original, &mut rng));
        copy.predicates.iter_mut().for_each(|it| rng.shuffle(&mut it.definition.clauses));

        let (original, copy) = (Analysis::new(&original), Analysis::new(&copy));
        let pairs = original.procedures().zip(copy.procedures());
        let wrong = pairs.filter(|(own, other)| own.psi() != other.psi());
        let wrong: Vec<_> = wrong.map(|(own, _)| format!("{:?}", own.location())).collect();
        assert_eq!(wrong, [""; 0]);
    });
}
