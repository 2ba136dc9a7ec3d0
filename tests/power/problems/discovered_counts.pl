% Technique: discovered catamorphisms: counts, on a type that the goal does not count in.
% Check: abstraction

:- type stack ---> bottom ; on(int, stack).
load([], bottom).
load([X|Xs], on(X, S)) :- load(Xs, S).
unload(bottom, Xs, Xs).
unload(on(X, S), Xs, Ys) :- unload(S, [X|Xs], Ys).
times(_, [], 0).
times(A, [A|Xs], N) :- times(A, Xs, M), N is M + 1.
times(A, [X|Xs], N) :- A =\= X, times(A, Xs, N).
false :- load(Xs, S), unload(S, [], Ys), times(A, Xs, M), times(A, Ys, N), M =\= N.
