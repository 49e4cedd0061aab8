% REQ, step 4(b) (Figure 2): when a divisor (D, H) is known.

% REQ recovers it.
move(T,by_req,done,()) :- opens(T,known), effort(T,0).
needs(T,by_req,goal(factor,goal,goal_hidden,empty)) :- opens(T,known), effort(T,0).

assembles(T) :- opens(T,Kind), divisor_kind(Kind).
widen(T,1) :- assembles(T), goal_hidden(T,_).
widen(T,1) :- assembles(T), goal(T,A), confounded(A,B), not goal(T,B).

% "Or every Q[Bj] is recovered": it is the sum over H of the product of its pieces.
sums_pieces(T) :- assembles(T), effort(T,1), goal_hidden(T,_).
in_pieces(T) :- sums_pieces(T).
move(T,pieces,done,(multiply(goal,empty,borrowed),sum(goal,goal_hidden,pins))) :-
    sums_pieces(T), not hides_indicator(T).
needs(T,pieces,goal(Kind,piece(Part),empty,empty)) :- sums_pieces(T), piece(T,Part), divisor_kind(Kind).

% Beyond the paper H may hold an indicator, which a piece may pin. The sum is then left to rules that see the pins.
hides_indicator(T) :- sums_pieces(T), goal_hidden(T,R), indicator(_,R).
move(T,pieces,next(reduce),(multiply(goal,empty,borrowed),)) :- hides_indicator(T).

% A piece may be cut from the whole c-component of the graph that holds it (Example 9, P(y | x)).
member(T,whole,Node) :- assembles(T), effort(T,1), goal(T,Node), not goal_hidden(T,_).
member(T,whole,B) :- member(T,whole,A), confounded(A,B).
part_of_whole(T) :- member(T,whole,Node), not goal(T,Node).
move(T,from_whole,next(cut),()) :- part_of_whole(T).
needs(T,from_whole,goal(factor,whole,empty,empty)) :- part_of_whole(T).
