% Technique: a partial catamorphism, made total by the normal form.
% Check: own-catamorphisms

cost([], 0).
cost([X|Xs], N) :- X > 0, cost(Xs, M), N is M + X.
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
false :- app(Xs, _, Zs), cost(Zs, C), cost(Xs, D), C < D.
