% Technique: discovered catamorphisms: order and counts, for two lists that are equal.
% Check: proved-by-abstraction

put(X, [], [X]).
put(X, [Y|Ys], [X,Y|Ys]) :- X =< Y.
put(X, [Y|Ys], [Y|Zs]) :- X > Y, put(X, Ys, Zs).
order([], []).
order([X|Xs], Zs) :- order(Xs, Ys), put(X, Ys, Zs).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rev([], []).
rev([X|Xs], Zs) :- rev(Xs, Ys), app(Ys, [X], Zs).
false :- order(Xs, Ys), rev(Xs, Rs), order(Rs, Zs), Ys \= Zs.
