% Rule "inner-sum": sum over any unpinned node, even an ancestor of the goal or of a pin.

% The goal's own hidden nodes can go at once if that joins the goal to nothing else.
joins_outside(T) :- unsummed(T,Node), edge(Node,Child), in(T,Child), not goal(T,Child).
joins_outside(T) :- unsummed(T,Node), pin(T,Node).
sums_goal(T) :- working(T), unsummed(T,_), not joins_outside(T), not spare(T).
batched(T) :- sums_goal(T), uses(shortcuts).
move(T,inner_sum,next(reduce),(sum(nodes,plus(hidden,goal_hidden),pins),)) :-
    sums_goal(T), effort(T,0), uses(shortcuts).

% What the goal is a function of must stay.
widen(T,3) :- working(T).
trying_sums(T) :- working(T), effort(T,Effort), Effort > 0.
in_scope(T,Node) :- trying_sums(T), goal(T,Node), not goal_hidden(T,Node).
in_scope(T,Parent) :- trying_sums(T), goal(T,Node), edge(Parent,Node), not goal_hidden(T,Parent).

worth_summing(T,Parent) :- trying_sums(T), effort(T,1), blocking(T,Pin), edge(Parent,Pin),
    in(T,Parent), not spare(T).
worth_summing(T,Node) :- trying_sums(T), effort(T,3), in(T,Node).
move(T,inner_sum(Node),next(reduce),(sum(nodes,plus(hidden,node(Node)),pins),)) :-
    worth_summing(T,Node), not hidden(T,Node), not pin(T,Node), not in_scope(T,Node).
