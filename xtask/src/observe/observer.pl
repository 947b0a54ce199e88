/*  Runs a goal, and samples the calls of the predicates below a folder.

        swipl observer.pl -- LOG FOLDER GOAL FILE...

    Each line of LOG has these fields, with tabs between them: a kind, the predicate's file, name
    and arity, and the pattern of a call. That has a letter for each argument: `g` if it is ground,
    `u` if it is unbound and `p` if it is partial.

    call  A sampled call.
    open  It succeeded, and left the argument in the next field unbound.
    flow  It succeeded, and put a compound term into the argument in the next field. The remaining
          fields are the arguments that held that very term, and not a copy, at the call.
*/
:- module(observer, []).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(prolog_wrap)).
:- initialization(main, main).

:- dynamic subject/2, logged/2.

main :-
    current_prolog_flag(argv, [Log, Folder, GoalText|Files]),
    open(Log, write, _, [alias(observations), encoding(utf8), buffer(line)]),
    absolute_file_name(Folder, Root),
    load_files(user:Files, []),
    findall(Head-File, static_predicate(Root, Head, File), Found),
    sort(Found, Predicates),
    foldl(watch, Predicates, 0, _),
    term_string(Goal, GoalText),
    user:Goal.

% A wrapper changes the module that a transparent predicate sees, and meta-predicates are transparent.
static_predicate(Root, Module:Name/Arity, File) :-
    source_file(Module:Head, File),
    below(File, Root),
    functor(Head, Name, Arity),
    Arity > 0,
    \+ sub_atom(Name, 0, _, _, $),
    forall(member(Property, [dynamic, multifile, transparent, tabled, foreign]),
           \+ predicate_property(Module:Head, Property)).

below(Root, Root) :- !.
below(Path, Root) :-
    file_directory_name(Path, Parent),
    Parent \== Path,
    below(Parent, Root).

watch((Module:Name/Arity)-File, Id, Next) :-
    Next is Id + 1,
    format(atom(Counter), 'observer ~d', [Id]),
    assertz(subject(Counter, [File, Name, Arity])),
    functor(Head, Name, Arity),
    wrap_predicate(Module:Head, observer, Body,
                   (   observer:is_due(Counter),
                       observer:called(Counter, Head, Sample)
                   ->  Body,
                       observer:succeeded(Sample)
                   ;   Body
                   )).

% The first 16 calls are sampled, and then 8 between each power of two and the next.
is_due(Counter) :-
    get_flag(Counter, Count),
    Next is Count + 1,
    set_flag(Counter, Next),
    Count /\ ((1 << (msb(Count \/ 8) - 3)) - 1) =:= 0,
    \+ nb_current(observer_busy, true).

% The observer's own calls of watched libraries are not sampled.
quietly(Goal) :-
    b_setval(observer_busy, true),
    once(Goal),
    b_setval(observer_busy, false).

called(Counter, Head, sample(Counter, Pattern, Args, Sources, answers(0))) :-
    Head =.. [_|Args],
    quietly(( maplist(letter, Args, Letters),
              atom_chars(Pattern, Letters),
              log(Counter, call, [Pattern]),
              sources(Args, Letters, Sources)
            )).

letter(Term, u) :- var(Term), !.
letter(Term, g) :- ground(Term), !.
letter(_, p).

% Flows are looked for only if all that the call is given can be listed, and if no unbound argument
% can be bound by another route. A ground argument gains a term only if it is changed in place.
sources(Args, Letters, sources(Cells, Targets)) :-
    term_attvars(Args, []),
    \+ is_aliased(Args),
    numbered(Args, Numbered),
    cells(Numbered, 200, Cells, []),
    !,
    findall(Position, ( nth1(Position, Letters, Letter), Letter \== p ), Targets).
sources(_, _, sources([], [])).

is_aliased(Args) :-
    select(Variable, Args, Others),
    var(Variable),
    term_variables(Others, Variables),
    term_variables([Variable|Variables], All),
    same_length(Variables, All).

numbered(Args, Numbered) :-
    length(Args, Count),
    numlist(1, Count, Positions),
    pairs_keys_values(Numbered, Positions, Args).

% cells(+Terms, +Limit, -Cells, -Unvisited): the compound subterms, each with its argument's position.
cells([], _, [], []) :- !.
cells(Terms, 0, [], Terms) :- !.
cells([Position-Term|Terms], Limit, Cells, Unvisited) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Parts),
        foldl(push(Position), Parts, Terms, Due),
        Cells = [Position-Term|Rest],
        Left is Limit - 1,
        cells(Due, Left, Rest, Unvisited)
    ;   cells(Terms, Limit, Cells, Unvisited)
    ).

push(Position, Term, Terms, [Position-Term|Terms]).

% Only the first two answers of a call are examined.
succeeded(sample(Counter, Pattern, Args, sources(Cells, Targets), Answers)) :-
    Answers = answers(Count),
    Count < 2,
    !,
    Next is Count + 1,
    nb_setarg(1, Answers, Next),
    quietly(( forall(( nth1(Position, Args, Arg), var(Arg) ),
                     log_once(Counter, open, [Pattern, Position])),
              forall(flow(Args, Cells, Targets, Target, Holders),
                     log_once(Counter, flow, [Pattern, Target|Holders]))
            )).
succeeded(_).

flow(Args, Cells, Targets, Target, Holders) :-
    Cells \== [],
    member(Target, Targets),
    nth1(Target, Args, Result),
    cells([Target-Result], 40, Parts, _),
    member(_-Part, Parts),
    holders(Cells, Part, Positions),
    sort(Positions, Holders),
    Holders \== [],
    \+ memberchk(Target, Holders).

holders([], _, []).
holders([Position-Cell|Cells], Part, Positions) :-
    (   same_term(Cell, Part)
    ->  Positions = [Position|Rest]
    ;   Positions = Rest
    ),
    holders(Cells, Part, Rest).

log_once(Counter, Kind, Fields) :-
    (   logged(Counter, Kind-Fields)
    ->  true
    ;   assertz(logged(Counter, Kind-Fields)),
        log(Counter, Kind, Fields)
    ).

log(Counter, Kind, Fields) :-
    subject(Counter, Subject),
    append([Kind|Subject], Fields, All),
    atomic_list_concat(All, '\t', Line),
    format(observations, '~w~n', [Line]).
