% Technique: recovery of division by a constant from recursion.
% Check: recovery

half(0, 0).
half(1, 0).
half(N, H) :- N > 1, M is N - 2, half(M, G), H is G + 1.
false :- half(N, H), M is N + 6, half(M, G), G =\= H + 3.
