% REQ, step 1 (Figure 2): start from the data kernel of Proposition 1 for the smallest S,
% the partly observed variables in the goal's scope, its hidden nodes aside.
#defined starts_elsewhere/1.

starts(T) :- opens(T,factor).

smallest(T,X) :- starts(T), goal(T,X), indicator(X,_), not goal_hidden(T,X).
smallest(T,X) :- starts(T), goal(T,Node), edge(X,Node), indicator(X,_), not goal_hidden(T,X).
member(T,smallest,X) :- smallest(T,X).

move(T,step1,next(reduce),(data(everything,minus(partial,smallest),indicators(smallest)),)) :-
    starts(T), effort(T,0), not starts_elsewhere(T).
