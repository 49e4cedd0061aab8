% The last widening of "extended": for a goal that the query cannot do without, derive forward
% everything that follows from the data on the nodes that can matter to it (closure.lp).

#const closure_nodes = 14.

indispensable(T) :- starts(T), essential(T).
indispensable(T) :- opens(T,full_law).
widen(T,2) :- indispensable(T).
narrows(T) :- indispensable(T), effort(T,2).

too_large_to_close(T) :- indispensable(T), effort(T,2), #count { Node : relevant(T,Node) } > closure_nodes.
flag(T,cut_short) :- too_large_to_close(T).
seeds(T) :- indispensable(T), effort(T,2), not too_large_to_close(T).
flag(T,seeded) :- seeds(T).

% Rule "data", for each S once.
seed(T,empty,-1) :- seeds(T).
seed(T,plus(S,node(X)),X) :- seed(T,S,Last), relevant(T,X), indicator(X,_), X > Last.
move(T,seed(S),next(closure),(data(everything,minus(partial,S),indicators(S)),sum(meet(nodes,relevant),hidden,pins))) :-
    seed(T,S,_).
