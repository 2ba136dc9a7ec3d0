% Quicksort, with the seven properties that De Angelis, Fioravanti and Proietti prove in
% "Transformational Verification of Quicksort" (VPT 2020). Here the keys are any integers.

qsort([], []).
qsort([Pivot|Rest], Sorted) :-
    split(Pivot, Rest, Small, Large),
    qsort(Small, Front),
    qsort(Large, Back),
    join(Front, [Pivot|Back], Sorted).

split(_, [], [], []).
split(Pivot, [K|Ks], [K|Small], Large) :- K < Pivot, split(Pivot, Ks, Small, Large).
split(Pivot, [K|Ks], Small, [K|Large]) :- K >= Pivot, split(Pivot, Ks, Small, Large).

join([], Back, Back).
join([K|Front], Back, [K|Whole]) :- join(Front, Back, Whole).

% The properties are stated with four functions, whose last argument is the result.

below([], _, true).
below([K|Ks], Bound, Answer) :- K < Bound, below(Ks, Bound, Answer).
below([K|_], Bound, false) :- K >= Bound.

at_least([], _, true).
at_least([K|Ks], Bound, Answer) :- K >= Bound, at_least(Ks, Bound, Answer).
at_least([K|_], Bound, false) :- K < Bound.

ascending([], true).
ascending([_], true).
ascending([J,K|Ks], Answer) :- J =< K, ascending([K|Ks], Answer).
ascending([J,K|_], false) :- J > K.

copies([], _, 0).
copies([Key|Ks], Key, N) :- copies(Ks, Key, M), N is M + 1.
copies([K|Ks], Key, N) :- K =\= Key, copies(Ks, Key, N).

% Splitting puts each key on its side of the pivot.
false :- split(Pivot, _, Small, _), below(Small, Pivot, false).                      % G1
false :- split(Pivot, _, _, Large), at_least(Large, Pivot, false).                   % G2

% Sorting keeps every upper and lower bound.
false :- below(In, Bound, true), qsort(In, Out), below(Out, Bound, false).           % G3
false :- at_least(In, Bound, true), qsort(In, Out), at_least(Out, Bound, false).     % G4

% Its result is in order, and is a permutation of its input.
false :- qsort(_, Out), ascending(Out, false).                                       % G5
false :- qsort(In, Out), copies(In, Key, M), copies(Out, Key, N), M =\= N.           % G6

% Two ordered lists, joined at a pivot that separates them, are in order.
false :- ascending(Front, true), below(Front, Pivot, true),
         ascending(Back, true), at_least(Back, Pivot, true),
         join(Front, [Pivot|Back], Whole), ascending(Whole, false).                  % G7
