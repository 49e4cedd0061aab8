% REQ, step 1 (Figure 2): start from the data kernel of Proposition 1 for the smallest S,
% the partly observed variables in the goal's scope, its hidden nodes aside.

smallest(T,X) :- starts(T), goal(T,X), indicator(X,_), not goal_hidden(T,X).
smallest(T,X) :- starts(T), goal(T,Node), edge(X,Node), indicator(X,_), not goal_hidden(T,X).
member(T,smallest,X) :- smallest(T,X).

legal(T,step1,data(everything,minus(partial,smallest),indicators(smallest))) :- starts(T).
