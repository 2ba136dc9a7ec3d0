% Technique: an invariant of the datatype, at two values of a catamorphism's parameter.
% Check: own-catamorphisms

under(_, [], true).
under(A, [X|Xs], B) :- X < A, under(A, Xs, B).
under(A, [X|_], false) :- X >= A.
false :- under(A, Xs, true), A < B, under(B, Xs, false).
