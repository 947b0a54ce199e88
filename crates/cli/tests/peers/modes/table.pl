% Prints what SWI-Prolog says of its predicates: library, name, arity and meta-arguments.
% Libraries are read, not loaded.

:- use_module(library(prolog_xref)).

main :-
    forall(builtin(Head), print_builtin(Head)),
    current_prolog_flag(argv, Libraries),
    maplist(print_library, Libraries).

% The expansion hooks are the user's to define.
builtin(Head) :-
    predicate_property(system:Head, defined),
    functor(Head, Name, _),
    \+ memberchk(Name, [term_expansion, goal_expansion]).

print_builtin(Head) :-
    functor(Head, Name, Arity),
    findall(Meta, predicate_property(system:Head, meta_predicate(Meta)), Metas),
    print_row(system, Name/Arity, Metas).

print_library(Library) :-
    absolute_file_name(library(Library), File, [file_type(prolog), access(read)]),
    xref_public_list(File, File, [exports(Exports)]),
    findall(Meta, (source_term(File, (:- meta_predicate(List))), listed(List, Meta)), Metas),
    forall(member(Export, Exports), print_row(Library, Export, Metas)).

source_term(File, Term) :-
    setup_call_cleanup(open(File, read, In), terms(In, Terms), close(In)),
    member(Term, Terms).

terms(In, Terms) :-
    (   catch(read_term(In, Term, []), error(syntax_error(_), _), fail)
    ->  (   Term == end_of_file
        ->  Terms = []
        ;   Terms = [Term|Rest],
            terms(In, Rest)
        )
    ;   terms(In, Terms)
    ).

listed((A, B), Meta) :- !, ( listed(A, Meta) ; listed(B, Meta) ).
listed(List, Meta) :- is_list(List), !, member(Meta, List).
listed(Meta, Meta).

print_row(Library, Name//Visible, Metas) :-
    !,
    Arity is Visible + 2,
    print_row(Library, Name/Arity, Metas).
print_row(Library, Name/Arity, Metas) :-
    !,
    functor(Meta, Name, Arity),
    (   memberchk(Meta, Metas)
    ->  Meta =.. [_|Args],
        maplist(mark, Args, Marks)
    ;   Marks = []
    ),
    atomic_list_concat(Marks, Text),
    format("~w\t~w\t~w\t~w~n", [Library, Name, Arity, Text]).
print_row(_, op(_, _, _), _).

mark(Arg, Arg) :- ( integer(Arg) ; Arg == (:) ; Arg == (^) ), !.
mark(//, /) :- !.
mark(_, '.').
