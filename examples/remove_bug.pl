% A bug: `remove` stops at the first match, so a second copy survives.
% `never_longer` is proved, and `gone` is refuted.

remove(_, [], []).
remove(X, [Y|Ys], Zs) :-
    (   X =:= Y
    ->  Zs = Ys
    ;   Zs = [Y|Rest], remove(X, Ys, Rest)
    ).

contains([X|_], X).
contains([_|Xs], X) :- contains(Xs, X).

size([], 0).
size([_|Xs], N) :- size(Xs, M), N is M + 1.

false :- remove(_, Xs, Ys), size(Xs, M), size(Ys, N), N > M.  % never_longer
false :- remove(X, Xs, Ys), contains(Ys, X).                  % gone
