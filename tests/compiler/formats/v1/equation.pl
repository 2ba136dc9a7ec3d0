
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rev([], []).
rev([X|Xs], Zs) :- rev(Xs, Ys), app(Ys, [X], Zs).

onto([], Ys, Ys).
onto([X|Xs], Ys, Zs) :- onto(Xs, [X|Ys], Zs).
false :- onto(Xs, [], Ys), rev(Xs, Zs), Ys \= Zs.
