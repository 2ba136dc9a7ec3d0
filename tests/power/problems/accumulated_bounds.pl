% Technique: catamorphism normal form, for a bound that is passed along a list.
% Check: own-catamorphisms

from(_, [], true).
from(A, [X|Xs], B) :- A =< X, from(X, Xs, B).
from(A, [X|_], false) :- A > X.
put(X, [], [X]).
put(X, [Y|Ys], [X,Y|Ys]) :- X =< Y.
put(X, [Y|Ys], [Y|Zs]) :- X > Y, put(X, Ys, Zs).
false :- from(A, Xs, true), A =< X, put(X, Xs, Ys), from(A, Ys, false).
