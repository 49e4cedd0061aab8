% The kernel that a marginal, conditional or causal question ends in.

asks(G) :- outcome(G,_), not query_is(G,joint).
over(G,G) :- asks(G).

#show target(G,Node) : target(G,Node).
