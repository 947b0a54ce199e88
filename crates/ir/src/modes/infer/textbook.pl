% Textbook predicates, each with the mode that it is usually run in. Hardly any has a caller.

%! app(+Front, +Back, -Whole)
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).

%! concat(-Whole, +Front, +Back)
concat(Ys, [], Ys).
concat([X|Zs], [X|Xs], Ys) :- concat(Zs, Xs, Ys).

%! len(+List, -Length)
len([], 0).
len([_|Xs], N) :- len(Xs, M), N is M + 1.

%! peano_length(+List, -Length)
peano_length([], zero).
peano_length([_|Xs], s(N)) :- peano_length(Xs, N).

%! add(+X, +Y, -Sum)
add(zero, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

%! times(+X, +Y, -Product)
times(zero, _, zero).
times(s(X), Y, Z) :- times(X, Y, W), add(W, Y, Z).

%! rev(+List, +Seen, -Reversed)
rev([], Seen, Seen).
rev([X|Xs], Seen, Reversed) :- rev(Xs, [X|Seen], Reversed).

%! naive_reverse(+List, -Reversed)
naive_reverse([], []).
naive_reverse([X|Xs], Reversed) :- naive_reverse(Xs, Ys), append(Ys, [X], Reversed).

%! final(+List, -Last)
final([X], X).
final([_|Xs], X) :- final(Xs, X).

%! element(-Element, +List)
element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).

%! factorial(+N, -Factorial)
factorial(0, 1).
factorial(N, F) :- N > 0, M is N - 1, factorial(M, G), F is N * G.

%! fibonacci(+N, -Fibonacci)
fibonacci(0, 0).
fibonacci(1, 1).
fibonacci(N, F) :- N > 1, A is N - 1, B is N - 2, fibonacci(A, G), fibonacci(B, H), F is G + H.

%! gcd(+A, +B, -Divisor)
gcd(A, 0, A) :- !.
gcd(A, B, D) :- C is A mod B, gcd(B, C, D).

%! larger(+A, +B, -Larger)
larger(A, B, A) :- A >= B, !.
larger(_, B, B).

%! smaller(+A, +B, -Smaller)
smaller(A, B, A) :- A =< B.
smaller(A, B, B) :- A > B.

%! quicksort(+List, -Sorted)
quicksort([], []).
quicksort([P|Xs], Sorted) :-
    split(Xs, P, Ls, Gs), quicksort(Ls, As), quicksort(Gs, Bs), append(As, [P|Bs], Sorted).

%! split(+List, +Pivot, -Less, -Greater)
split([], _, [], []).
split([X|Xs], P, [X|Ls], Gs) :- X =< P, split(Xs, P, Ls, Gs).
split([X|Xs], P, Ls, [X|Gs]) :- X > P, split(Xs, P, Ls, Gs).

%! merged(+Xs, +Ys, -Merged)
merged([], Ys, Ys).
merged(Xs, [], Xs).
merged([X|Xs], [Y|Ys], [X|Zs]) :- X =< Y, merged(Xs, [Y|Ys], Zs).
merged([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, merged([X|Xs], Ys, Zs).

%! insert(+X, +Sorted, -Longer)
insert(X, [], [X]).
insert(X, [Y|Ys], [X, Y|Ys]) :- X =< Y, !.
insert(X, [Y|Ys], [Y|Zs]) :- insert(X, Ys, Zs).

%! tree_insert(+Tree, +Key, -Larger)
tree_insert(nil, K, t(nil, K, nil)).
tree_insert(t(L, V, R), K, t(M, V, R)) :- K < V, tree_insert(L, K, M).
tree_insert(t(L, V, R), K, t(L, V, M)) :- K >= V, tree_insert(R, K, M).

%! in_order(+Tree, -Keys)
in_order(nil, []).
in_order(t(L, K, R), Keys) :- in_order(L, As), in_order(R, Bs), append(As, [K|Bs], Keys).

%! mirror(+Tree, -Mirrored)
mirror(nil, nil).
mirror(t(L, K, R), t(A, K, B)) :- mirror(R, A), mirror(L, B).

%! zip(+Xs, +Ys, -Pairs)
zip([], [], []).
zip([X|Xs], [Y|Ys], [X-Y|Ps]) :- zip(Xs, Ys, Ps).

%! take(+Count, +List, -Front)
take(0, _, []) :- !.
take(N, [X|Xs], [X|Ys]) :- M is N - 1, take(M, Xs, Ys).

%! without(+List, +Unwanted, -Rest)
without([], _, []).
without([X|Xs], X, Ys) :- !, without(Xs, X, Ys).
without([Y|Xs], X, [Y|Ys]) :- without(Xs, X, Ys).

%! positives(+Numbers, -Positives)
positives([], []).
positives([X|Xs], [X|Ys]) :- X > 0, !, positives(Xs, Ys).
positives([_|Xs], Ys) :- positives(Xs, Ys).

%! stutter(+List, -Doubled)
stutter([], []).
stutter([X|Xs], [X, X|Ys]) :- stutter(Xs, Ys).

%! copy(+List, -Copy)
copy([], []).
copy([X|Xs], [X|Ys]) :- copy(Xs, Ys).

%! replace(+Old, +List, +New, -Replaced)
replace(X, [X|Xs], Y, [Y|Xs]).
replace(X, [Z|Xs], Y, [Z|Ys]) :- replace(X, Xs, Y, Ys).

%! lookup(+Key, +Pairs, -Value)
lookup(K, [K-V|_], V) :- !.
lookup(K, [_|Ps], V) :- lookup(K, Ps, V).

%! evaluate(+Expression, -Value)
evaluate(num(N), N).
evaluate(plus(A, B), V) :- evaluate(A, X), evaluate(B, Y), V is X + Y.

%! derivative(+Expression, +Variable, -Derivative)
derivative(X, X, 1) :- !.
derivative(A + B, X, C + D) :- !, derivative(A, X, C), derivative(B, X, D).
derivative(A * B, X, C * B + A * D) :- !, derivative(A, X, C), derivative(B, X, D).
derivative(_, _, 0).

%! swap(+Pair, -Swapped)
swap(A-B, B-A).

%! wrap(+Value, -Box)
wrap(X, box(X)).

%! range(+From, +To, -Numbers)
range(N, N, [N]) :- !.
range(M, N, [M|Ns]) :- M < N, K is M + 1, range(K, N, Ns).

%! sorted(+List)
sorted([_]).
sorted([A, B|Xs]) :- A =< B, sorted([B|Xs]).

%! hanoi(+Discs, +From, +To, +Spare)
hanoi(0, _, _, _) :- !.
hanoi(N, A, B, C) :- M is N - 1, hanoi(M, A, C, B), print(A-B), hanoi(M, C, B, A).
