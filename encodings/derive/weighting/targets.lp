% The kernel that a marginal, conditional or causal question ends in.

asks(G) :- outcome(G,_), not asks_joint(G).
over(G,G) :- asks(G).

#show target(G,Node) : target(G,Node).
