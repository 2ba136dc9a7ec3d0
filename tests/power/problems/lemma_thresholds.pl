% Technique: lemma discovery: counts at a threshold, for two sorts that must agree.
% Check: lemmas

:- type heap ---> empty ; node(heap, int, heap).

meld(empty, H, H).
meld(node(L, X, R), empty, node(L, X, R)).
meld(node(L, X, R), node(M, Y, S), node(H, X, L)) :- X =< Y, meld(R, node(M, Y, S), H).
meld(node(L, X, R), node(M, Y, S), node(H, Y, M)) :- X > Y, meld(node(L, X, R), S, H).
pile([], empty).
pile([X|Xs], H) :- pile(Xs, G), meld(node(empty, X, empty), G, H).
drain(empty, []).
drain(node(L, X, R), [X|Xs]) :- meld(L, R, H), drain(H, Xs).

place(X, [], [X]).
place(X, [Y|Ys], [X, Y|Ys]) :- X =< Y.
place(X, [Y|Ys], [Y|Zs]) :- X > Y, place(X, Ys, Zs).
arrange([], []).
arrange([X|Xs], Zs) :- arrange(Xs, Ys), place(X, Ys, Zs).

false :- pile(Xs, H), drain(H, Ys), arrange(Xs, Zs), Ys \= Zs.
