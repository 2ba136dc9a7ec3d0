:- type rose ---> rose(int, list(rose)).
:- mode total(in, out).
:- mode totals(in, out).

total(rose(X, Children), S) :- totals(Children, T), S is X + T.
totals([], 0).
totals([R|Rs], S) :- total(R, A), totals(Rs, B), S is A + B.

false :- total(rose(1, []), S), S =\= 1.
