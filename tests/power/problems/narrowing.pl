% Technique: refutation by narrowing, for a rare structure.
% Check: refuted-by-refute

:- type move ---> north ; east ; south ; west.
turn(north, east).
turn(east, south).
turn(south, west).
turn(west, north).
turned([], []).
turned([M|Ms], [N|Ns]) :- turn(M, N), turned(Ms, Ns).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rev([], []).
rev([X|Xs], Zs) :- rev(Xs, Ys), app(Ys, [X], Zs).
false :- turned(Ms, Ns), rev(Ns, Rs), turned(Rs, Ts),
         Ts = [north, east, west, east, west, south, north, north, west, east, west, south,
               south, east, north, west, west, north, east, south, east, east, north, west].
