% Technique: a catamorphism's parameter, which stays a variable of each definition.
% Check: own-catamorphisms

under(_, [], true).
under(A, [X|Xs], B) :- X < A, under(A, Xs, B).
under(A, [X|_], false) :- X >= A.
less(_, [], []).
less(P, [X|Xs], [X|Ys]) :- X < P, less(P, Xs, Ys).
less(P, [X|Xs], Ys) :- X >= P, less(P, Xs, Ys).
records([], []).
records([P|Xs], [P|Zs]) :- less(P, Xs, Ys), records(Ys, Zs).
false :- less(P, _, Ys), records(Ys, Zs), under(P, Zs, false).
