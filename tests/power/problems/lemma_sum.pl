% Technique: lemma discovery: an integer equation.
% Check: lemmas

len([], 0).
len([_|Xs], N) :- len(Xs, M), N is M + 1.
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
square([], _, []).
square([_|Xs], Ys, Zs) :- square(Xs, Ys, Ws), app(Ys, Ws, Zs).
false :- square(Xs, Xs, Zs), len(Xs, N), len(Zs, M), M =\= N * N.
