% REJ-M with latents allowed: take the indicators out of P(v, all observed), dividing or fixing.

% A product of factors reads best, unless the weights are simple or the factors are very many.
#const many_variables = 8.
weights_first(T) :- opens(T,joint), not beyond_proposition_2(T,_), not uses(factors_first).
weights_first(T) :- opens(T,joint), #count { X : goal(T,X) } > many_variables, not uses(factors_first).

% With no edge between a variable and an indicator, the complete cases are enough.
touches_indicator(T) :- opens(T,joint), goal(T,X), edge(X,R), not goal(T,R).
touches_indicator(T) :- opens(T,joint), goal(T,X), confounded(X,R), not goal(T,R).
move(T,complete_cases,done,(data(everything,empty,indicators(partial)),ratio(goal,empty,empty,goal))) :-
    opens(T,joint), not touches_indicator(T).

widen(T,1) :- touches_indicator(T).
factorises_at(T,0) :- touches_indicator(T), not weights_first(T).
factorises_at(T,1) :- touches_indicator(T), weights_first(T).
weighs(T) :- touches_indicator(T), effort(T,0), weights_first(T).
weighs(T) :- touches_indicator(T), effort(T,1), not weights_first(T).

move(T,weights,next(weigh),(data(everything,empty,indicators(partial)),)) :- weighs(T), has_latents(T).
