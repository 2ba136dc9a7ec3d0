% Technique: recovery of a disequality that is spelled out by recursion.
% Check: recovery

:- type tree ---> tip ; fork(tree, int, tree).
apart(tip, fork(_, _, _)).
apart(fork(_, _, _), tip).
apart(fork(_, J, _), fork(_, K, _)) :- J =\= K.
apart(fork(S, _, _), fork(T, _, _)) :- apart(S, T).
apart(fork(_, _, S), fork(_, _, T)) :- apart(S, T).
false :- apart(T, T).
