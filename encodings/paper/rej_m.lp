% Algorithm REJ-M (Figure 4), for graphs without latents.
#defined weighs/1.

weighs(T) :- opens(T,joint), effort(T,0), not uses(weighting).
by_weights(T,theorem3) :- weighs(T), theorem_3(T).
by_weights(T,rej_m) :- weighs(T), not theorem_3(T), not has_latents(T).

% Step 1: recover each P(R = observed | parents), by Proposition 2 if it applies and else by REQ.
needs(T,Name,goal(factor,node(R),empty,empty)) :- by_weights(T,Name), joint_indicator(T,R).
requires(T,Goal) :- needs(T,Name,Goal), by_weights(T,Name), not uses(weighting).

% Proposition 2 speaks of one indicator that has no latent parent.
examines(T,R) :- opens(T,factor), not uses(shortcuts), goal(T,R), indicator(_,R),
    not confounded(R,_), Other = R : goal(T,Other).
proposition_2(T) :- opens(T,factor), examines(T,R), not beyond_proposition_2(T,R).
starts_elsewhere(T) :- proposition_2(T).
move(T,proposition2,done,
     (data(everything,minus(partial,smallest),indicators(smallest)),extract(goal,empty,pins))) :-
    proposition_2(T), effort(T,0).

% Step 2: divide P(v, all observed) by their product, Eq. (31).
move(T,Name,done,(data(everything,empty,indicators(partial)),divide(goal,empty,empty))) :- by_weights(T,Name).
