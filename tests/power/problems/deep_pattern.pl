% Technique: catamorphism normal form, for a pattern two deep.
% Check: own-catamorphisms

steps(N, []) :- N =< 0.
steps(N, [N|Xs]) :- N > 0, M is N - 1, steps(M, Xs).
falling([], true).
falling([_], true).
falling([X,Y|Ys], B) :- X > Y, falling([Y|Ys], B).
falling([X,Y|_], false) :- X =< Y.
shift([], []).
shift([X|Xs], [Y|Ys]) :- Y is X + 5, shift(Xs, Ys).
false :- steps(_, Xs), shift(Xs, Ys), falling(Ys, false).
