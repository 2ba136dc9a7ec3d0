% Technique: lemma discovery: misplaced elements, for a sort by a search tree.
% Check: lemmas

:- type tree ---> leaf ; node(int, tree, tree).

put(X, leaf, node(X, leaf, leaf)).
put(X, node(Y, L, R), node(Y, M, R)) :- X < Y, put(X, L, M).
put(X, node(Y, L, R), node(Y, L, S)) :- X >= Y, put(X, R, S).
grow([], leaf).
grow([X|Xs], U) :- grow(Xs, T), put(X, T, U).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
keys(leaf, []).
keys(node(X, L, R), Zs) :- keys(L, Xs), keys(R, Ys), app(Xs, [X|Ys], Zs).

rising([], true).
rising([_], true).
rising([X, Y|T], B) :- X =< Y, rising([Y|T], B).
rising([X, Y|_], false) :- X > Y.

false :- grow(Xs, T), keys(T, Ys), rising(Ys, false).
