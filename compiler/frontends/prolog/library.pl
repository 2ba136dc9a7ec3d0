% Pure definitions of the library predicates that programs call without defining them.
% Helpers have names of their own, so that a user's `append` never changes what `reverse` means.

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

length([], 0).
length([_|Xs], N) :- length(Xs, M), N is M + 1.

reverse([], []).
reverse([X|Xs], Zs) :- reverse(Xs, Ys), 'lists:snoc'(Ys, X, Zs).

'lists:snoc'([], Y, [Y]).
'lists:snoc'([X|Xs], Y, [X|Zs]) :- 'lists:snoc'(Xs, Y, Zs).

last([X], X).
last([_|Xs], X) :- last(Xs, X).

nth0(0, [X|_], X).
nth0(N, [_|Xs], X) :- N > 0, M is N - 1, nth0(M, Xs, X).

nth1(1, [X|_], X).
nth1(N, [_|Xs], X) :- N > 1, M is N - 1, nth1(M, Xs, X).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

permutation([], []).
permutation(Xs, [Y|Ys]) :- 'lists:select'(Y, Xs, Rest), permutation(Rest, Ys).

'lists:select'(X, [X|Xs], Xs).
'lists:select'(X, [Y|Xs], [Y|Ys]) :- 'lists:select'(X, Xs, Ys).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

is_list([]).
is_list([_|_]).

sum_list([], 0).
sum_list([X|Xs], S) :- sum_list(Xs, R), S is X + R.

sumlist([], 0).
sumlist([X|Xs], S) :- sumlist(Xs, R), S is X + R.

max_list([X], X).
max_list([X|Xs], M) :- max_list(Xs, K), M is max(X, K).

min_list([X], X).
min_list([X|Xs], M) :- min_list(Xs, K), M is min(X, K).

msort([], []).
msort([X|Xs], Zs) :- msort(Xs, Ys), 'lists:insert'(X, Ys, Zs).

'lists:insert'(X, [], [X]).
'lists:insert'(X, [Y|Ys], [X,Y|Ys]) :- X =< Y.
'lists:insert'(X, [Y|Ys], [Y|Zs]) :- X > Y, 'lists:insert'(X, Ys, Zs).

numlist(Low, Low, [Low]) :- Low =< Low.
numlist(Low, High, [Low|Xs]) :- Low < High, Next is Low + 1, numlist(Next, High, Xs).

between(Low, High, X) :- Low =< X, X =< High.

succ(X, Y) :- X >= 0, Y is X + 1.

plus(X, Y, Z) :- Z is X + Y.
