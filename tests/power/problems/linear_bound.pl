% Technique: a bound at one size suggests a bound in proportion to the size.
% Check: proved-by-abstraction
price(local, 2).
price(abroad, 7).
price(free, 0).
postage([], 0).
postage([S|Ss], T) :- price(S, P), postage(Ss, U), T = P + U.
count([], 0).
count([_|Ss], N) :- count(Ss, M), N = M + 1.
false :- count(Ss, 40), postage(Ss, T), T > 280.
