% Predicates to explain and to run. Each samples/1 fact has the values to try for each input, and `-`
% for an output. Four digits in a value mark it, so that it is known again in an output.

:- discontiguous samples/1.

samples(totals([[], [1001], [1002, 1003]], [0, 2001], [0, 3001], -, -)).
%!  totals(+Prices, +Sum0, +Count0, -Count, -Sum)
totals([], Sum, Count, Count, Sum).
totals([Price|Prices], Sum0, Count0, Count, Sum) :-
    Sum1 is Sum0 + Price,
    Count1 is Count0 + 1,
    totals(Prices, Sum1, Count1, Count, Sum).

samples(stop_at_zero([[], [0], [1001, 0], [1002]], [[], [2001]], -, -)).
%!  stop_at_zero(+Items, +Seen, -Before, -All)
stop_at_zero([], Seen, none, Seen).
stop_at_zero([Item|Items], Seen, Before, All) :-
    (   Item == 0
    ->  Before = Seen, All = none
    ;   stop_at_zero(Items, [Item|Seen], _, All), Before = none
    ).

samples(fields(["1001,1002", "1003"], -)).
%!  fields(+Line, -Fields)
fields(Line, [First|Others]) :- split_string(Line, ",", " ", [First|Others]).

samples(first_field(["1001,1002", "1003"], -)).
%!  first_field(+Line, -Field)
first_field(Line, Field) :- Parts = [Field|_], split_string(Line, ",", " ", Parts).

samples(checked_sign([a1001, a1002], [-2001, 2002], -)).
%!  checked_sign(+Name, +Number, -Sign)
checked_sign(Name, Number, Sign) :-
    atom(Name),
    (   Number < 0 -> Sign = minus ; Sign = plus ).

samples(signs([-1001, 1002], [-2001, 2002], -, -)).
%!  signs(+One, +Other, -First, -Second)
signs(One, Other, First, Second) :- sign(One, First), sign(Other, Second).

sign(Number, minus) :- Number < 0, !.
sign(_, plus).

samples(same_either_way([-1001, 1002], [2001, 2002], -)).
%!  same_either_way(+Number, +Value, -Copy)
same_either_way(Number, Value, Value) :- Number < 0, !.
same_either_way(_, Value, Value).

samples(look_up([a, b], [[a-1001, b-1002], [a-1003]], -)).
%!  look_up(+Key, +Pairs, -Value)
look_up(Key, [Found-Value|_], Value) :- Key == Found, !.
look_up(Key, [_|Pairs], Value) :- look_up(Key, Pairs, Value).

samples(size([[], [1001, 1002]], [2001, 2002], -)).
%!  size(+List, +Unit, -Size)
size([], _, 0).
size([_|Rest], Unit, Size) :- size(Rest, Unit, Smaller), Size is Smaller + 1.

samples(ping([[], [1001], [1002, 1003]], [2001, 2002], [3001, 3002])).
%!  ping(+List, +Ignored, +Shown)
ping([], _, _).
ping([_|Rest], Ignored, Shown) :- pong(Rest, Shown, Ignored).

pong(List, Shown, Ignored) :- print(Shown), ping(List, Ignored, Shown).

samples(left_of([1001, 1002], [2001, 2002], -)).
%!  left_of(+Left, +Right, -Found)
left_of(Left, Right, Found) :- pack(Left, Right, Pair), unpack(Pair, Found).

pack(Left, Right, pair(Left, Right)).
unpack(pair(Left, _), Left).

samples(alternate([[], [a], [a, b]], [1001, 1002], [2001, 2002], -)).
%!  alternate(+Steps, +One, +Other, -Last)
alternate([], One, _, One).
alternate([_|Steps], One, Other, Last) :- alternate(Steps, Other, One, Last).

samples(reset_to([[], [a]], [1001, 1002], -)).
%!  reset_to(+Steps, +Start, -Last)
reset_to([], Start, Start).
reset_to([_|Steps], _, Last) :- reset_to(Steps, fresh, Last).

samples(largest([[], [1001], [3001, 1002]], [0, 2001], -)).
%!  largest(+Numbers, +Largest0, -Largest)
largest([], Largest, Largest).
largest([Number|Numbers], Largest0, Largest) :-
    (   Number > Largest0 -> Largest1 = Number ; Largest1 = Largest0 ),
    largest(Numbers, Largest1, Largest).

samples(reversed([[], [1001, 1002]], -)).
%!  reversed(+List, -Reversed)
reversed(List, Reversed) :- onto(List, [], Reversed).

samples(onto([[], [1001, 1002]], [[], [2001]], -)).
%!  onto(+List, +Done, -All)
onto([], Done, Done).
onto([Item|Items], Done, All) :- onto(Items, [Item|Done], All).

samples(tagged([[], [1001, 1002]], [2001, 2002], [3001, 3002], -)).
%!  tagged(+Items, +Tag, +Spare, -Tagged)
tagged(Items, Tag, Spare, Tagged) :- maplist(tag(Tag, Spare), Items, Tagged).

tag(Tag, _, Item, Tag-Item).

samples(above([[], [1001, 3001]], [0, 2001], -)).
%!  above(+Numbers, +Limit, -Larger)
above(Numbers, Limit, Larger) :- findall(Number, ( member(Number, Numbers), Number > Limit ), Larger).

samples(leaves([leaf(1001), node(leaf(1002), leaf(1003))], -)).
%!  leaves(+Tree, -Leaves)
leaves(Tree, Leaves) :- leaves(Tree, Leaves, []).

leaves(leaf(Value), [Value|Tail], Tail).
leaves(node(Left, Right), Leaves, Tail) :- leaves(Left, Leaves, Middle), leaves(Right, Middle, Tail).

samples(closed_later([1001, 1002], [2001, 2002], -)).
%!  closed_later(+First, +Second, -List)
closed_later(First, Second, List) :- open_list(First, List, Tail), Tail = [Second].

open_list(First, [First|Tail], Tail).

samples(boxed([1001, 1002], -)).
%!  boxed(+Value, -Box)
boxed(Value, Box) :- duplicate_term(box(empty), Box), fill(Box, Value).

fill(Box, Value) :- setarg(1, Box, Value).

samples(remembered([1001, 1002], -)).
%!  remembered(+Value, -Recalled)
remembered(Value, Recalled) :- b_setval(memory, Value), recall(Recalled).

recall(Value) :- b_getval(memory, Value).

samples(caught([1001, 1002], -)).
%!  caught(+Value, -Ball)
caught(Value, Ball) :- catch(throw(ball(Value)), ball(Ball), true).

samples(labelled([a1001, a1002], [2001, 2002], -)).
%!  labelled(+Name, +Number, -Label)
labelled(Name, Number, Label) :- format(atom(Label), "~w: ~d", [Name, Number]).

samples(colour([sky, grass], -)).
%!  colour(+Thing, -Colour)
colour(sky, blue).
colour(grass, green).

samples(word([[w(1001), w(1002)], [w(1003)]], -)).
%!  word(+Tokens, -Word)
word(Tokens, Word) :- phrase(( [w(Word)], remainder ), Tokens).

remainder --> [] ; [_], remainder.
