:- mode settle(in, in, out).

settle(X, X, X).
settle(X, Y, Z) :- X =\= Y, settle(Y, X, Z).

false :- settle(X, Y, Z), Z =\= X.
