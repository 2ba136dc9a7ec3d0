% Technique: lemma discovery: generalization of a stuck subgoal.
% Check: lemmas

burn([], A, B, R) :- R is A - B.
burn([X|Xs], A, B, R) :- X > 0, C is A + X, burn(Xs, C, B, R).
burn([X|Xs], A, B, R) :- X =< 0, C is B + X, burn(Xs, A, C, R).
false :- burn(_, 0, 0, R), R < 0.
