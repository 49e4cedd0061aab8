% The sufficient conditions for graphs without latents (Section 6.2).

joint_indicator(T,R) :- seeks_joint(T), goal(T,X), indicator(X,R).
has_latents(T) :- seeks_joint(T), goal(T,X), confounded(X,_).
has_latents(T) :- joint_indicator(T,R), confounded(R,_).

% Proposition 2 for an indicator R. Its conditions 1 to 3 are special cases of condition 4:
% R is no ancestor of the indicator of any of its partly observed parents, itself included.
below(T,R,R) :- examines(T,R).
below(T,R,Child) :- below(T,R,Node), edge(Node,Child).
beyond_proposition_2(T,R) :- below(T,R,RX), indicator(X,RX), edge(X,R).

% Theorem 3: Proposition 2 gives every indicator's factor.
examines(T,R) :- joint_indicator(T,R).
theorem_3(T) :- seeks_joint(T), not has_latents(T), not beyond_proposition_2(T,_).
