% Insertion sort, with no declarations: the types are inferred.
% A goal `false :- Body.` claims that Body never holds, and its comment names it.

isort([], []).
isort([X|Xs], Zs) :- isort(Xs, Ys), insert(X, Ys, Zs).

insert(X, [], [X]).
insert(X, [Y|Ys], [X,Y|Ys]) :- X =< Y.
insert(X, [Y|Ys], [Y|Zs]) :- X > Y, insert(X, Ys, Zs).

ordered([], true).
ordered([_], true).
ordered([X,Y|_], false) :- X > Y.
ordered([X,Y|Ys], B) :- X =< Y, ordered([Y|Ys], B).

occurrences(_, [], 0).
occurrences(X, [X|Ys], N) :- occurrences(X, Ys, M), N is M + 1.
occurrences(X, [Y|Ys], N) :- X =\= Y, occurrences(X, Ys, N).

false :- ordered(Xs, true), insert(_, Xs, Ys), ordered(Ys, false).          % insert_keeps_order
false :- isort(_, Ys), ordered(Ys, false).                                  % sorted
false :- isort(Xs, Ys), occurrences(X, Xs, M), occurrences(X, Ys, N), M =\= N. % permutation
