% Technique: a contract that abstraction proves is the lemma for an induction.
% Check: proved-by-combination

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
order(Xs, Ys) :- plant(Xs, T), walk(T, Ys).
rising([], true).
rising([_], true).
rising([X,Y|Ys], B) :- X =< Y, rising([Y|Ys], B).
rising([X,Y|_], false) :- X > Y.
ascent([], []).
ascent([X], [X]).
ascent([X,Y|Ys], [X|Zs]) :- X =< Y, ascent([Y|Ys], Zs).
ascent([X,Y|_], [X]) :- X > Y.
false :- order(_, Ys), rising(Ys, false).
false :- order(_, Ys), ascent(Ys, Zs), Ys \= Zs.
