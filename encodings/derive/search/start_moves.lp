% When REQ's step 1 is taken, and when a divisor is assembled instead.
#defined starts_elsewhere/1.

starts(T) :- opens(T,factor).
move(T,step1,next(reduce),(Effect,)) :- legal(T,step1,Effect), effort(T,0), not starts_elsewhere(T).

move(T,by_req,done,()) :- opens(T,known), effort(T,0).
needs(T,by_req,goal(factor,goal,goal_hidden,empty)) :- opens(T,known), effort(T,0).

assembles(T) :- opens(T,Kind), divisor_kind(Kind).
widen(T,1) :- assembles(T), goal_hidden(T,_).
widen(T,1) :- assembles(T), goal(T,A), confounded(A,B), not goal(T,B).
assembling(T) :- assembles(T), effort(T,1).

move(T,pieces,done,Effect) :- legal(T,pieces,Effect), not hides_indicator(T).
% Beyond the paper H may hold an indicator, which a piece may pin. The sum is then left to rules that see the pins.
hides_indicator(T) :- sums_pieces(T), goal_hidden(T,R), indicator(_,R).
move(T,pieces,next(reduce),(Product,)) :- legal(T,pieces,(Product,_)), hides_indicator(T).
move(T,from_whole,next(cut),()) :- part_of_whole(T).

needs(T,Step,goal(Kind,Nodes,Hidden,empty)) :- lacks(T,Step,divisor(Nodes,Hidden)), divisor_kind(Kind).
needs(T,Step,goal(factor,Nodes,empty,empty)) :- lacks(T,Step,factor(Nodes)).
