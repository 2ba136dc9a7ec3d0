% Technique: lemma discovery: cancellation.
% Check: lemmas

snoc([], Y, [Y]).
snoc([X|Xs], Y, [X|Zs]) :- snoc(Xs, Y, Zs).
rev([], []).
rev([X|Xs], Zs) :- rev(Xs, Ys), snoc(Ys, X, Zs).
false :- rev(Xs, Zs), rev(Ys, Zs), Xs \= Ys.
