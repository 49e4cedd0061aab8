% Algorithm REJ (Figure 2).
#defined factorises_at/2.

% Steps 1 and 2: ask REQ for each c-component of the graph on V.
factorises(T) :- opens(T,joint), effort(T,0), not uses(weighting).
factorises(T) :- factorises_at(T,Effort), effort(T,Effort).
in_pieces(T) :- factorises(T).
needs(T,rej,goal(factor,piece(Part),empty,empty)) :- factorises(T), piece(T,Part).
requires(T,Goal) :- needs(T,rej,Goal).

% Step 3: the joint is their product.
move(T,rej,done,(multiply(goal,empty,empty),)) :- factorises(T).
