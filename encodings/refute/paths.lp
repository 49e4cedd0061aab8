% Paths from a variable to its own indicator that refute a query about it.

masked(G,X,R) :- outcome(G,X), indicator(X,R), not out_of_scope(G).

% Self-masking: an edge between them.
self_masked(G,X) :- masked(G,X,R), edge(X,R).
self_masked(G,X) :- masked(G,X,R), confounded(X,R).

% A path of colliders whose inner nodes the query mentions (Mohan and Pearl 2014). The full law mentions
% every node, and then this is a colluding path (Nabi, Bhattacharya and Shpitser 2020). The inner nodes
% are joined by bidirected edges, so they lie in one c-component of the kernel of mentioned nodes.
split(G) :- masked(G,_,R), confounded(R,_), not self_masked(G,_).
split(G) :- masked(G,_,R), outcome(G,R), not self_masked(G,_).
in(G,Node) :- split(G), outcome(G,Node).
in(G,Node) :- split(G), given(G,Node).

points_into(G,Part,Node) :- component(G,Part,Inner), edge(Node,Inner).
points_into(G,Part,Node) :- component(G,Part,Inner), confounded(Inner,Node).
joined(G,X,Part) :- masked(G,X,R), points_into(G,Part,X), points_into(G,Part,R).

% One variable is enough to blame.
first_joined(G,X,Part) :- joined(G,_,_), (X,Part) = #min { (Y,P) : joined(G,Y,P) }.
collider(G,X,Node) :- first_joined(G,X,Part), component(G,Part,Node).

#show self_masked/2.  #show collider/3.
