% Binary trees, with declared types and contracts: `:- spec Call ==> Pre => Post.`

:- type tree(T) ---> tip ; fork(tree(T), T, tree(T)).

:- pred mirror(tree(int), tree(int)).
:- mode mirror(in, out).

mirror(tip, tip).
mirror(fork(L, X, R), fork(R1, X, L1)) :- mirror(L, L1), mirror(R, R1).

nodes(tip, 0).
nodes(fork(L, _, R), N) :- nodes(L, A), nodes(R, B), N is A + B + 1.

depth(tip, 0).
depth(fork(L, _, R), D) :- depth(L, A), depth(R, B), D is max(A, B) + 1.

:- spec mirror(T, U) ==> nodes(T, M), nodes(U, N) => M = N.  % same_size
:- spec mirror(T, U) ==> depth(T, D), depth(U, E) => D = E.  % same_depth
:- spec depth(T, D) ==> nodes(T, N) => 0 =< D, D =< N.       % shallow
