% REQ, step 4(b) (Figure 2): a divisor (D, H) is known if REQ recovers it, or in one of these two ways.

% "Or every Q[Bj] is recovered": it is the sum over H of the product of its pieces.
sums_pieces(T) :- assembling(T), goal_hidden(T,_).
in_pieces(T) :- sums_pieces(T).
legal(T,pieces,(multiply(goal,empty,borrowed),sum(goal,goal_hidden,pins))) :- sums_pieces(T).
lacks(T,pieces,divisor(piece(Part),empty)) :- sums_pieces(T), piece(T,Part).

% A piece may be cut from the whole c-component of the graph that holds it (Example 9, P(y | x)).
member(T,whole,Node) :- assembling(T), goal(T,Node), not goal_hidden(T,_).
member(T,whole,B) :- member(T,whole,A), confounded(A,B).
part_of_whole(T) :- member(T,whole,Node), not goal(T,Node).
lacks(T,from_whole,factor(whole)) :- part_of_whole(T).
