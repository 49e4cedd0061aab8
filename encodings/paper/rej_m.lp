% Algorithm REJ-M (Figure 4), for graphs without latents.

by_weights(T,theorem3) :- weighs(T), theorem_3(T).
by_weights(T,rej_m) :- weighs(T), not theorem_3(T), not has_latents(T).

% Step 1: recover each P(R = observed | parents), by Proposition 2 if it applies and else by REQ.
lacks(T,Name,factor(node(R))) :- by_weights(T,Name), joint_indicator(T,R).

% Proposition 2 speaks of one indicator that has no latent parent.
examines(T,R) :- tries_proposition_2(T), goal(T,R), indicator(_,R), not confounded(R,_), Other = R : goal(T,Other).
proposition_2(T) :- tries_proposition_2(T), examines(T,R), not beyond_proposition_2(T,R).
legal(T,proposition2,(data(everything,minus(partial,smallest),indicators(smallest)),extract(goal,empty,pins))) :-
    proposition_2(T).

% Step 2: divide P(v, all observed) by their product, Eq. (31).
legal(T,Name,(data(everything,empty,indicators(partial)),divide(goal,empty,empty))) :- by_weights(T,Name).
