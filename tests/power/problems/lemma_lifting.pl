% Technique: lemma discovery: a function lifted to a list, for a worklist.
% Check: lemmas

:- type tree ---> tip(int) ; fork(tree, tree).

weight(tip(N), N).
weight(fork(L, R), M + N) :- weight(L, M), weight(R, N).
weigh([], S, S).
weigh([tip(N)|Ts], S, W) :- weigh(Ts, S + N, W).
weigh([fork(L, R)|Ts], S, W) :- weigh([L, R|Ts], S, W).
false :- weigh([T], 0, W), weight(T, V), W =\= V.
