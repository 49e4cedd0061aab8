% Algorithm REJ (Figure 2).

% Steps 1 and 2: ask REQ for each c-component of the graph on V.
in_pieces(T) :- factorises(T).
lacks(T,rej,factor(piece(Part))) :- factorises(T), piece(T,Part).

% Step 3: the joint is their product.
legal(T,rej,multiply(goal,empty,empty)) :- factorises(T).
