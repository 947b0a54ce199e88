% For GNU Prolog: reads source.pl and dump.pl side by side, and prints a verdict on each term.

compare_files :-
    open('source.pl', read, Source),
    open('dump.pl', read, Dump),
    repeat,
    read(Source, Term),
    read(Dump, Dumped),
    (   Term == end_of_file, Dumped == end_of_file
    ->  !
    ;   verdict(Term, Dumped),
        Term = (:- op(Priority, Type, Name)),
        op(Priority, Type, Name),
        fail
    ).

verdict(Term, Dumped) :-
    (   subsumes_term(Term, Dumped), subsumes_term(Dumped, Term)
    ->  write(agree)
    ;   writeq(differ(Term, Dumped))
    ),
    nl.
