% Rule "chain", in the closure: a kernel in which a node is summed, times that node's ratio, is the kernel
% in which it is not. It is the odds argument of the full law for one variable: the ratio may come from
% the cases in which the variable is observed, and the margin from all cases.

undoes(T,Part,Node) :- prime(T), hidden(T,Node), component(T,Part,Node).
move(T,chain(Node),next(closure),(chain(nodes,minus(hidden,node(Node)),plus(pins,borrowed)),)) :- undoes(T,_,Node).
awaits(T,chain(Node),goal(ratio,part(Part),minus(hidden,node(Node)),node(Node))) :- undoes(T,Part,Node).

% The ratio of a node with children is that of all the c-components that mention it.
around(T,Node,Part) :- free(T,Node), edge(Node,Child), component(T,Part,Child).
around(T,Node,Part) :- around(T,Node,_), component(T,Part,Node).
member(T,around(Node),Other) :- around(T,Node,Part), component(T,Part,Other).
move(T,ratio(Node),answers(goal(ratio,around(Node),hidden,node(Node))),(ratio(around(Node),hidden,pins,node(Node)),)) :-
    around(T,Node,_).
