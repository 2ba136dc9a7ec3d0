% Technique: lemma discovery: sizes, for a value that would be a part of itself.
% Check: lemmas

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
false :- app(_, [_|Xs], Xs).
