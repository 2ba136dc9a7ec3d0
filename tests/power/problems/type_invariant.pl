% Technique: an invariant of the datatype, which relates the catamorphisms of any value.
% Check: own-catamorphisms

:- type tree ---> tip ; fork(tree, tree).
tips(tip, 1).
tips(fork(L, R), N) :- tips(L, A), tips(R, B), N is A + B.
forks(tip, 0).
forks(fork(L, R), N) :- forks(L, A), forks(R, B), N is A + B + 1.
false :- tips(T, A), forks(T, B), A =\= B + 1.
