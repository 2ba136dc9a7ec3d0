% Technique: induction over several calls in step.
% Check: induction

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
false :- app(A, B, AB), app(AB, C, L), app(B, C, BC), app(A, BC, R), L \= R.
