% Technique: discovered catamorphisms: the last key of a list.
% Check: proved-by-abstraction

trail(X, X, [X]).
trail(X, Z, [X|Ys]) :- trail(_, Z, Ys).
follow(Z, Xs) :- trail(_, Z, Xs).
follow(Z, Xs) :- follow(Z, [_|Xs]).
false :- follow(Z, [X]), X =\= Z.
