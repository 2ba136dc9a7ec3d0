% Technique: lemma discovery: an accumulated list, which is only appended.
% Check: lemmas

:- type tree ---> leaf ; node(tree, int, tree).

walk(leaf, A, A).
walk(node(L, X, R), A, C) :- walk(R, A, B), walk(L, [X|B], C).
flip(leaf, leaf).
flip(node(L, X, R), node(S, X, M)) :- flip(L, M), flip(R, S).
app([], Y, Y).
app([A|X], Y, [A|Z]) :- app(X, Y, Z).
rev([], []).
rev([A|X], Z) :- rev(X, Y), app(Y, [A], Z).
false :- walk(T, [], X), rev(X, Y), flip(T, U), walk(U, [], Z), Y \= Z.
