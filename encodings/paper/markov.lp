% The sufficient conditions for graphs without latents (Section 6.2).
#defined examines/2.

% Proposition 2 for an indicator R. Its conditions 1 to 3 are special cases of condition 4:
% R is no ancestor of the indicator of any of its partly observed parents, itself included.
below(T,R,R) :- examines(T,R).
below(T,R,Child) :- below(T,R,Node), over(T,G), edge(G,Node,Child).
beyond_proposition_2(T,R) :- below(T,R,RX), over(T,G), indicator(G,X,RX), edge(G,X,R).

% Theorem 3: Proposition 2 gives every indicator's factor.
examines(T,R) :- opens(T,joint), over(T,G), indicator(G,_,R).
theorem_3(T) :- opens(T,joint), over(T,G), not confounded(G,_,_), not beyond_proposition_2(T,_).
