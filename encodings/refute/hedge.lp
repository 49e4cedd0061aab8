% A hedge (Shpitser and Pearl 2006) refutes a causal query even when nothing is missing.
% Its root is a piece of the query's target. Its forest is a larger set of variables, joined to the
% root by bidirected edges, all of them ancestors of the root within the forest.

asks(effect).  over(effect,1).
:- out_of_scope(1).

confounded_target(A) :- target(effect,A), confounded(A,_).
1 { seed(A) : confounded_target(A) } 1.
root(A) :- seed(A).
root(B) :- root(A), confounded(A,B), target(effect,B).
:- seed(A), root(B), B < A.

{ forest(Node) } :- confounded(Node,_), not indicator(_,Node).
:- root(Node), not forest(Node).
grown :- forest(Node), not root(Node).
:- not grown.

joined(Node) :- root(Node).
joined(B) :- joined(A), confounded(A,B), forest(B).
:- forest(Node), not joined(Node).

above(Node) :- root(Node).
above(Parent) :- above(Node), edge(Parent,Node), forest(Parent).
:- forest(Node), not above(Node).

% With --heuristic=Domain the first forest found holds no smaller one.
#heuristic forest(Node) : confounded(Node,_). [1,false]

#show root/1.  #show forest/1.
