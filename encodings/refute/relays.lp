% A variable W that both causes B and shares a latent with it can pass anything that it sees on to B, unseen: W adds
% the latent to it as a one-time pad, and B takes the pad off. So the graph holds the models of one with more edges.
relay(W,B) :- edge(W,B), confounded(W,B), variable(G,W), not intervened(G,W), not assumes(G,_).
carries(directed,A,B,W) :- relay(W,B), edge(A,W), not edge(A,B).
carries(bidirected,A,B,W) :- relay(W,B), confounded(A,W), A != B, not confounded(A,B).

#defined variable/2.
#show carries/4.
