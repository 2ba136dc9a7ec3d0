"""Small inputs that the driver's tests share."""

LENGTH = """\
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
"""
NATURAL = "false :- len(L, N), N < 0. % natural\n"
SHORT = "false :- len(L, N), N > 1. % short\n"

TRUE_PL = LENGTH + NATURAL
MIXED_PL = LENGTH + NATURAL + SHORT

# True, but it takes reasoning about 2^n and n^5 that no strategy has.
HARD_PL = """\
power(0, 1).
power(N, P) :- N > 0, M is N - 1, power(M, Q), P is 2 * Q.
false :- power(N, P), P =:= N * N * N * N * N + 12345677. % hard
"""

# Goal `a` is false for X from 1 to 3, `b` and `c` are true, and `d` has no clause.
FOUR_GOALS = """\
chc 1.
pred p(int).
goal a. goal b. goal c. goal d.
p(X: int) :- {X >= 1, X <= 3}.
false[a] :- p(X: int).
false[b] :- p(X: int), {X > 3}.
false[c] :- p(X: int), {X < 1}.
"""
