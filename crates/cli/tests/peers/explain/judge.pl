% Runs each predicate of program.pl on every combination of its samples, and judges the claims in
% claims.json by the runs.

:- use_module(library(http/json)).
:- use_module(library(occurs)).
:- ensure_loaded(program).

judge :-
    setup_call_cleanup(open('claims.json', read, In), json_read_dict(In, Claims), close(In)),
    forall(samples(Samples), judge(Samples, Claims.procedures)).

judge(Samples, Procedures) :-
    Samples =.. [Name|Columns],
    maplist([Column, Mode]>>(Column == (-) -> Mode = "out" ; Mode = "in"), Columns, Modes),
    atom_string(Name, Text),
    once(( member(Procedure, Procedures), get_dict(name, Procedure, Text), get_dict(modes, Procedure, Modes) )),
    findall(Run, run(Name, Columns, Run), Runs),
    forall(claim(Procedure.arguments, Claim),
           ( ( holds(Claim, Runs) -> Verdict = holds ; Verdict = false ),
             functor(Claim, Kind, _),
             format("~w ~w ~w ~q~n", [Verdict, Kind, Name, Claim])
           )).

% A run is its inputs, the arguments of each answer, and what it printed.
run(Name, Columns, run(Inputs, Answers, Printed)) :-
    maplist([Column, Value]>>(Column == (-) -> true ; member(Value, Column)), Columns, Arguments),
    copy_term(Arguments, Inputs),
    numbervars(Inputs, 0, _),
    Goal =.. [Name|Arguments],
    with_output_to(string(Printed), findall(Arguments, Goal, Answers)),
    numbervars(Answers, 0, _).

claim(Arguments, Claim) :-
    member(Argument, Arguments),
    _{position:At, mode:Mode, role:Role, exact:Exact, influences:Influences, related:Related,
      description:Description} :< Argument,
    (   Mode == "in", member(_{position:Output, kind:Text}, Influences), Text \== "possible",
        atom_string(Kind, Text), Claim =.. [Kind, At, Output]
    ;   Mode == "in", Exact == true, member(Other, Arguments), _{mode:"out", position:Output} :< Other,
        \+ memberchk(Output, Related), Claim = apart(At, Output)
    ;   Role == "unused", Exact == true, Claim = unused(At)
    ;   Role == "copy", \+ sub_string(Description, _, _, _, ", or "), Claim = copy(At, Related)
    ;   Role == "part", \+ sub_string(Description, _, _, _, ", or "), Claim = part(At, Related)
    ;   Role == "constant", Claim = constant(At)
    ;   Role == "accumulator", member(Other, Arguments), _{name:Name, position:Output} :< Other,
        split_string(Description, ";", " ", [_, Phrase|_]), split_string(Phrase, " ", ",", Words),
        memberchk(Name, Words), Claim = result(At, Output)
    ;   Mode == "out", listed_values(Description, Values), Claim = values(At, Values)
    ).

% The description starts with nothing but terms in backticks.
listed_values(Description, Values) :-
    split_string(Description, ";", "", [First|_]),
    split_string(First, "`", "", [""|Parts]),
    findall(Text-Joint, ( nth0(At, Parts, Text), At mod 2 =:= 0, Next is At + 1, nth0(Next, Parts, Joint) ), Pairs),
    pairs_keys_values(Pairs, Texts, Joints),
    forall(member(Joint, Joints), memberchk(Joint, ["", ", ", " or "])),
    maplist(term_string, Values, Texts).

holds(unused(Input), Runs) :-
    \+ ( neighbours(Input, Runs, run(_, Answers1, Printed1), run(_, Answers2, Printed2)),
         maplist(without(Input), Answers1, Seen1),
         maplist(without(Input), Answers2, Seen2),
         Seen1-Printed1 \== Seen2-Printed2 ).
holds(apart(Input, Output), Runs) :- \+ carries(Input, Output, Runs).
holds(data(Input, Output), Runs) :- carries(Input, Output, Runs).
holds(computed(Input, Output), Runs) :- changes(Input, Output, Runs).
holds(choice(Input, Output), Runs) :- changes(Input, Output, Runs), \+ carries(Input, Output, Runs).
holds(result(Input, Output), Runs) :-
    changes(Input, Output, Runs),
    once(( answer(Runs, Answer), nth1(Input, Answer, Value), nth1(Output, Answer, Value) )).
holds(copy(Output, Inputs), Runs) :-
    forall(( answer(Runs, Answer), nth1(Output, Answer, Value) ),
           ( member(Input, Inputs), nth1(Input, Answer, Value) )).
holds(part(Output, Inputs), Runs) :-
    forall(( answer(Runs, Answer), nth1(Output, Answer, Value) ),
           ( member(Input, Inputs), nth1(Input, Answer, Whole), sub_term(Value, Whole) )).
holds(constant(Output), Runs) :- \+ carries(_, Output, Runs).
holds(values(Output, Values), Runs) :-
    forall(( answer(Runs, Answer), nth1(Output, Answer, Value) ), memberchk(Value, Values)).

answer(Runs, Answer) :- member(run(_, Answers, _), Runs), member(Answer, Answers).

without(Position, List, Rest) :- nth1(Position, List, _, Rest).

% Two runs that differ in this input only.
neighbours(Input, Runs, One, Other) :-
    One = run(Inputs1, _, _),
    Other = run(Inputs2, _, _),
    member(One, Runs),
    member(Other, Runs),
    One @< Other,
    without(Input, Inputs1, Rest),
    without(Input, Inputs2, Rest).

changes(Input, Output, Runs) :-
    neighbours(Input, Runs, run(_, [Answer1|_], _), run(_, [Answer2|_], _)),
    nth1(Output, Answer1, Value1),
    nth1(Output, Answer2, Value2),
    Value1 \== Value2,
    !.

% A mark of the input shows in the output. A mark is four digits, in a number or a text.
carries(Input, Output, Runs) :-
    member(run(Inputs, Answers, _), Runs),
    nth1(Input, Inputs, Given),
    marks(Given, Marks),
    member(Answer, Answers),
    nth1(Output, Answer, Value),
    marks(Value, Shown),
    member(Mark, Marks),
    memberchk(Mark, Shown),
    \+ ( nth1(Other, Inputs, Rival), Other \== Input, marks(Rival, Rivals), memberchk(Mark, Rivals) ),
    !.

marks(Term, Marks) :-
    format(string(Text), "~w", [Term]),
    findall(Mark, ( sub_string(Text, _, 4, _, Mark), string_codes(Mark, Codes), maplist(is_digit, Codes) ), Marks).
