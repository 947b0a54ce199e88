% Compares `hornflow dump terms --format json` with SWI-Prolog's own reading of the same files.
%
%     swipl compare.pl -- DUMP FILE...
%
% Prints JSON with the number of terms that agree, and the terms that only one side has.
% Those that SWI-Prolog cannot read, for want of a library that defines operators, are counted apart.

:- use_module(library(http/json)).
:- use_module(library(prolog_source)).
:- initialization(main, main).

:- dynamic dumped/3, compared/1, missed/1, unreadable/3.

main([Dump|Files]) :-
    setup_call_cleanup(open(Dump, read, In, [encoding(utf8)]), load_dump(In), close(In)),
    forall(( member(File, Files), \+ compared(File) ),
           ( source_terms(File, Terms), compare_terms(File, Terms) )),
    flag(agreed, Agreed, Agreed),
    findall(Term, missed(Term), Missed),
    findall(Term, ( member(File, Files), extra(File, Term) ), Extra),
    aggregate_all(count, unreadable(_, _, _), Unreadable),
    json_write_dict(current_output,
                    _{agreed: Agreed, missed: Missed, extra: Extra, unreadable: Unreadable}).

extra(File, Description) :-
    dumped(File, Line, Text),
    \+ ( unreadable(File, From, To), between(From, To, Line) ),
    format(string(Description), "~w:~w: ~w", [File, Line, Text]).

load_dump(In) :-
    json_read_dict(In, Row, [end_of_file(end)]),
    (   Row == end
    ->  true
    ;   _{file: Path, line: Line, term: Text} :< Row,
        atom_string(File, Path),
        assertz(dumped(File, Line, Text)),
        load_dump(In)
    ).

compare_terms(File, Terms) :-
    assertz(compared(File)),
    forall(member(Line-Term, Terms), compare_term(File, Line, Term)).

compare_term(File, Line, Term) :-
    clause(dumped(File, Line, Text), true, Reference),
    catch(term_string(Read, Text, [quasi_quotations(Quotations)]), error(syntax_error(_), _), fail),
    comparable(Read, Quotations, Ours),
    Ours =@= Term,
    !,
    erase(Reference),
    flag(agreed, Count, Count + 1).
compare_term(File, Line, Term-_) :-
    format(string(Description), "~w:~w: ~k", [File, Line, Term]),
    assertz(missed(Description)).

% The text of a quasi quotation is opaque outside its parser, so only its syntax is compared.
comparable(Term, Quotations, Term-Syntaxes) :-
    maplist(quotation_syntax, Quotations, Syntaxes).

quotation_syntax(Quotation, Syntax) :-
    arg(1, Quotation, Qualified),
    strip_module(Qualified, _, Syntax).

source_terms(File, Terms) :-
    setup_call_cleanup(prolog_open_source(File, In), stream_terms(In, File, [], Terms),
                       prolog_close_source(In)).

stream_terms(In, File, Flags, Terms) :-
    '$current_source_module'(Module),
    line_count(In, From),
    Options = [module(Module), term_position(Position), quasi_quotations(Quotations)|Flags],
    (   read_term(In, Term, [syntax_errors(quiet)|Options])
    ->  (   Term == end_of_file
        ->  Terms = []
        ;   stream_position_data(line_count, Position, Line),
            comparable(Term, Quotations, Comparable),
            Terms = [Line-Comparable|Rest],
            obey(Term, Position, In, File, Flags, NewFlags),
            stream_terms(In, File, NewFlags, Rest)
        )
    ;   line_count(In, To),
        assertz(unreadable(File, From, To)),
        stream_terms(In, File, Flags, Terms)
    ).

% library(prolog_source) reads a directive again, and follows its modules and their operators.
obey(Term, Position, In, File, Flags0, Flags) :-
    subsumes_term((:- _), Term),
    set_stream_position(In, Position),
    catch(ignore(prolog_read_source_term(In, _, _, [])), error(_, _), true),
    Term = (:- Directive),
    ground(Directive),
    directive(Directive, In, File, Flags0, Flags),
    !.
obey(_, _, _, _, Flags, Flags).

% What else loading a file does to its reading.
directive(set_prolog_flag(Flag, Value), _, _, Flags0, Flags) :-
    memberchk(Flag, [double_quotes, back_quotes, character_escapes, var_prefix]),
    Option =.. [Flag, Value],
    merge_options([Option], Flags0, Flags).
directive(encoding(Encoding), In, _, Flags, Flags) :-
    set_stream(In, encoding(Encoding)).
directive((First, Second), In, File, Flags0, Flags) :-
    directive(First, In, File, Flags0, Flags1),
    directive(Second, In, File, Flags1, Flags).
directive(op(Priority, Type, Names), _, _, Flags, Flags) :-
    '$current_source_module'(Module),
    (   Names = [_|_] -> List = Names ; List = [Names] ),
    forall(member(Name, List), catch(push_op(Priority, Type, Module:Name), error(_, _), true)).
% A file that is no module is read with the operators of the one that loads it, and adds its own.
directive(Load, _, File, Flags, Flags) :-
    memberchk(Load, [include(Spec), ensure_loaded(Spec), consult(Spec), [Spec]]),
    Spec \= library(_),
    absolute_file_name(Spec, Path,
                       [relative_to(File), file_type(prolog), access(read), file_errors(fail)]),
    \+ is_module(Path),
    setup_call_cleanup(open(Path, read, In), stream_terms(In, Path, Flags, Terms), close(In)),
    (   compared(Path)
    ->  true
    ;   compare_terms(Path, Terms)
    ).

is_module(Path) :-
    setup_call_cleanup(open(Path, read, In), read_term(In, Term, [syntax_errors(quiet)]), close(In)),
    subsumes_term((:- module(_, _)), Term).
