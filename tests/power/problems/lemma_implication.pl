% Technique: lemma discovery: an implication between tests.
% Check: lemmas

has(_, [], false).
has(X, [X|_], true).
has(X, [Y|Ys], B) :- X =\= Y, has(X, Ys, B).
covered([], _, true).
covered([X|_], Ys, false) :- has(X, Ys, false).
covered([X|Xs], Ys, B) :- has(X, Ys, true), covered(Xs, Ys, B).
false :- covered(Xs, Xs, false).
