% M-separation, by the Bayes ball. Question Q is connected if a path from a `from` node to a `to` node is open,
% given the `fixed` nodes and without the `absent` edges.
#defined from/2.  #defined to/2.  #defined fixed/2.  #defined absent/3.

by_tail(Q,Node) :- from(Q,Node).
goes_up(Q,Node) :- by_tail(Q,Node), not fixed(Q,Node).
goes_up(Q,Node) :- by_head(Q,Node), fixed(Q,Node).
goes_down(Q,Node) :- by_tail(Q,Node), not fixed(Q,Node).
goes_down(Q,Node) :- by_head(Q,Node), not fixed(Q,Node).

by_tail(Q,Parent) :- goes_up(Q,Node), edge(Parent,Node), not absent(Q,Parent,Node).
by_head(Q,Child) :- goes_down(Q,Node), edge(Node,Child), not absent(Q,Node,Child).
by_head(Q,Other) :- goes_up(Q,Node), confounded(Node,Other).

reaches(Q,Node) :- by_tail(Q,Node), to(Q,Node).
reaches(Q,Node) :- by_head(Q,Node), to(Q,Node).
connected(Q) :- reaches(Q,_).
