% Technique: recovery of a polynomial from recursion.
% Check: proved-by-induction

odds(0, 0).
odds(N, S) :- N > 0, M is N - 1, odds(M, R), S is R + 2 * N - 1.
upto(0, 0).
upto(N, S) :- N > 0, M is N - 1, upto(M, R), S is R + N.
false :- odds(N, A), M is 2 * N, upto(M, B), B =\= 2 * A + N.
