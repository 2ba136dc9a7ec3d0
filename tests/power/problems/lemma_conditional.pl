% Technique: lemma discovery: a conditional equation.
% Check: lemmas

has(_, [], false).
has(X, [X|_], true).
has(X, [Y|Ys], B) :- X =\= Y, has(X, Ys, B).
del(_, [], []).
del(X, [X|Ys], Zs) :- del(X, Ys, Zs).
del(X, [Y|Ys], [Y|Zs]) :- X =\= Y, del(X, Ys, Zs).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rev([], []).
rev([X|Xs], Zs) :- rev(Xs, Ys), app(Ys, [X], Zs).
false :- has(X, Xs, false), rev(Xs, Ys), del(X, Ys, Zs), Ys \= Zs.
