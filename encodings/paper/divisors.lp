% REQ, step 4(b) (Figure 2): when a divisor (D, H) is known.

% REQ recovers it.
move(T,by_req,done,()) :- opens(T,known), effort(T,0).
needs(T,by_req,goal(factor,goal,goal_hidden,empty)) :- opens(T,known), effort(T,0).

assembles(T) :- opens(T,Kind), divisor_kind(Kind).
widen(T,1) :- assembles(T), goal_hidden(T,_).
widen(T,1) :- assembles(T), goal(T,A), over(T,G), confounded(G,A,B), not goal(T,B).

% "Or every Q[Bj] is recovered": it is the sum over H of the product of its pieces.
sums_pieces(T) :- assembles(T), effort(T,1), goal_hidden(T,_).
in_pieces(T) :- sums_pieces(T).
move(T,pieces,done,(multiply(goal,empty,borrowed),sum(goal,goal_hidden,pins))) :- sums_pieces(T).
needs(T,pieces,goal(Kind,piece(Part),empty,empty)) :- sums_pieces(T), piece(T,Part), divisor_kind(Kind).

% A piece may be cut from the whole c-component of the graph that holds it (Example 9, P(y | x)).
member(T,whole,Node) :- assembles(T), effort(T,1), goal(T,Node), not goal_hidden(T,_).
member(T,whole,B) :- member(T,whole,A), over(T,G), confounded(G,A,B).
move(T,from_whole,next(cut),()) :- member(T,whole,Node), not goal(T,Node).
needs(T,from_whole,goal(factor,whole,empty,empty)) :- move(T,from_whole,_,_).
