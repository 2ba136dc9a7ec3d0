% Technique: recovery: a counter that cannot pass zero, since the recursion would never end.
% Check: proved-by-induction

len([], 0).
len([_|T], N + 1) :- len(T, N).
last([], X, [X]).
last([Y|T], X, [Y|U]) :- last(T, X, U).
turn(0, L, L).
turn(_, [], []).
turn(N + 1, [X|T], R) :- last(T, X, U), turn(N, U, R).
false :- len(L, N), turn(N, L, R), R \= L.
