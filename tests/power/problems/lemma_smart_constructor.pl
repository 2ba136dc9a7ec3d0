% Technique: lemma discovery: a smart constructor, under a function that never looks at its result.
% Check: lemmas

:- type set ---> none ; all ; up(set) ; low ; union(set, set).

either(none, Q, Q).
either(all, none, all).
either(low, none, low).
either(up(P), none, up(P)).
either(union(P, Q), none, union(P, Q)).
either(P, Q, union(P, Q)) :- P \= none, Q \= none.

zero(none, false).
zero(all, true).
zero(low, true).
zero(up(_), false).
zero(union(P, Q), true) :- zero(P, true), zero(Q, _).
zero(union(P, Q), B) :- zero(P, false), zero(Q, B).
down(none, none).
down(all, all).
down(low, none).
down(up(P), P).
down(union(P, Q), R) :- down(P, A), down(Q, B), either(A, B, R).
has(P, [], B) :- zero(P, B).
has(P, [_|T], B) :- down(P, Q), has(Q, T, B).

false :- has(union(P, union(Q, R)), L, true), has(union(union(R, P), Q), L, false).
