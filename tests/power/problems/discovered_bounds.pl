% Technique: discovered catamorphisms: bounds on all keys, and the order of a search tree.
% Check: abstraction

:- type tree ---> tip ; fork(tree, int, tree).
add(X, tip, fork(tip, X, tip)).
add(X, fork(L, K, R), fork(M, K, R)) :- X < K, add(X, L, M).
add(X, fork(L, K, R), fork(L, K, M)) :- X >= K, add(X, R, M).
plant([], tip).
plant([X|Xs], U) :- plant(Xs, T), add(X, T, U).
walk(tip, []).
walk(fork(L, K, R), Zs) :- walk(L, Xs), walk(R, Ys), app(Xs, [K|Ys], Zs).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rising([], true).
rising([_], true).
rising([X,Y|Ys], B) :- X =< Y, rising([Y|Ys], B).
rising([X,Y|_], false) :- X > Y.
false :- plant(_, T), walk(T, Xs), rising(Xs, false).
