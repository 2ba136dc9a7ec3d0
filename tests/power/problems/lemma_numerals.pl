% Technique: lemma discovery: the value of a numeral, here with the digits 1 and 2.
% Check: lemmas

:- type num ---> zero ; one(num) ; two(num).

next(zero, one(zero)).
next(one(X), two(X)).
next(two(X), one(Y)) :- next(X, Y).
add(zero, Y, Y).
add(one(X), zero, one(X)).
add(two(X), zero, two(X)).
add(one(X), one(Y), two(Z)) :- add(X, Y, Z).
add(one(X), two(Y), one(Z)) :- add(X, Y, A), next(A, Z).
add(two(X), one(Y), one(Z)) :- add(X, Y, A), next(A, Z).
add(two(X), two(Y), two(Z)) :- add(X, Y, A), next(A, Z).
mul(zero, _, zero).
mul(one(X), Y, Z) :- mul(X, Y, A), add(A, A, B), add(B, Y, Z).
mul(two(X), Y, Z) :- mul(X, Y, A), add(A, Y, B), add(B, B, Z).
false :- mul(X, Y, A), mul(A, Z, P), mul(Z, Y, B), mul(B, X, Q), P \= Q.
