% Technique: recovery of naturals from a guarded integer.
% Check: recovery

len([], 0).
len([_|Xs], N) :- len(Xs, M), M >= 0, N is M + 1.
false :- len(_, N), N < 0.
