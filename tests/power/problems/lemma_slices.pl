% Technique: lemma discovery: the laws of slices, for a sort of the front, the back and the front.
% Check: lemmas

len([], 0).
len([_|Xs], N + 1) :- len(Xs, N).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
cut(N, Xs, [], Xs) :- N =< 0.
cut(N, [], [], []) :- N > 0.
cut(N, [X|Xs], [X|Ys], Zs) :- N > 0, M = N - 1, cut(M, Xs, Ys, Zs).

% All but the last, all but the first, and all but the last again.
slow([], []).
slow([X], [X]).
slow([X, Y], [X, Y]) :- X =< Y.
slow([X, Y], [Y, X]) :- X > Y.
slow([X, Y, Z|T], S) :-
    len([Y, Z|T], N),
    cut(N, [X, Y, Z|T], A, B), slow(A, C), app(C, B, P),
    cut(1, P, D, E), slow(E, F), app(D, F, Q),
    cut(N, Q, G, H), slow(G, I), app(I, H, S).

rising([], true).
rising([_], true).
rising([X, Y|T], B) :- X =< Y, rising([Y|T], B).
rising([X, Y|_], false) :- X > Y.

false :- slow(Xs, Ys), rising(Ys, false).
