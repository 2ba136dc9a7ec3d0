% Technique: recovery of Booleans, ranges and rows of arguments from datatypes.
% Check: recovered-types

:- type lamp ---> dark ; lit.
:- type phase ---> stop ; wait ; go.
:- type state ---> state(phase, lamp, int).
reach(state(stop, lit, 0)).
reach(state(wait, lit, N)) :- reach(state(stop, _, N)).
reach(state(go, dark, N)) :- reach(state(wait, _, M)), N is M + 1.
reach(state(stop, lit, N)) :- reach(state(go, _, N)).
false :- reach(state(_, dark, N)), N < 1.
