% Technique: lemma discovery: a bound on a result.
% Check: lemmas

:- type tree ---> tip ; fork(tree, tree).
tips(tip, 1).
tips(fork(L, R), N) :- tips(L, A), tips(R, B), N is A + B.
false :- tips(T, 1), T \= tip.
