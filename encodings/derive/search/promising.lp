% Which c-components to try first in step 4. This orders the search and never rules a step out.
% promising(T,Part,Effort): try Part at that effort. Effort 3 tries them all.

widen(T,1;T,3) :- dividing(T).

% The goal is in the way of whatever descends from its c-components. A ratio that is not
% entangled minds only the children of its focus and of the nodes that it must still sum.
entangled(T,Node) :- dividing(T), goal_part(T,Part), component(T,Part,Node), not goal(T,Node).
source(T,Node) :- dividing(T), goal(T,Node), not focus(T,_).
source(T,Node) :- dividing(T), focus(T,Node).
source(T,Node) :- dividing(T), unsummed(T,Node).
downstream(T,Node) :- entangled(T,Node).
downstream(T,Child) :- source(T,Node), edge(Node,Child), in(T,Child), not goal(T,Child).
downstream(T,Child) :- downstream(T,Node), edge(Node,Child), in(T,Child), not goal(T,Child).

% A goal that holds a pin can only be the last factor, so everything else is in its way.
downstream(T,Node) :- dividing(T), goal_pinned(T), not focus(T,_), in(T,Node), not goal(T,Node).

blocking(T,Pin) :- downstream(T,Pin), pin(T,Pin).
member(T,blocking,Pin) :- blocking(T,Pin), effort(T,0).
member(T,entangled,Node) :- entangled(T,Node), effort(T,0).

in_the_way(T,Part) :- blocking(T,Pin), component(T,Part,Pin).
in_the_way(T,Part) :- downstream(T,Node), component(T,Part,Node), not blocking(T,_).
promising(T,Part,0) :- in_the_way(T,Part), not batched(T).

% Next, whatever hangs on those: dividing by it may let step 3 shrink them (Example 11).
promising(T,Part,1) :- effort(T,1), downstream(T,Node), component(T,Part,Node).
promising(T,Next,1) :- promising(T,Part,1), apart(T,Part), component(T,Part,Node),
    edge(Node,Child), component(T,Next,Child).
