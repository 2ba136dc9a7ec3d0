% Technique: inlining of predicates that only carry control, which hide a catamorphism.
% Check: inlined

gain(Xs, N) :- enter(Xs, N).
enter([], 0).
enter([X|Xs], N) :- gain(Xs, M), branch(X, M, N).
branch(X, M, N) :- X > 0, N is M + X.
branch(X, M, M) :- X =< 0.
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
false :- app(Xs, Ys, Zs), gain(Xs, A), gain(Ys, B), gain(Zs, C), C =\= A + B.
