% A question is answered by weighting the cases in which its variables are observed.

wants(G,X) :- outcome(G,X).
wants(G,X) :- given(G,X).
% An effect is cut out of the distribution of all its ancestors.
wants(G,Parent) :- intervened(G,_), wants(G,X), edge(Parent,X).

weighted(G,R) :- wants(G,X), indicator(X,R).
weighted(G,R) :- weighted(G,J), needs(J,R).
blocked(G) :- weighted(G,R), stuck(R).
blocked(G) :- assumes(G,selection).
% Weighting holds indicators at "observed", so it cannot answer a question about them.
blocked(G) :- wants(G,R), indicator(_,R).

% One stuck indicator can make its ancestors stick, so the trouble lies with the lowest.
above_stuck(G,I) :- weighted(G,J), stuck(J), edge(I,J).
above_stuck(G,I) :- above_stuck(G,J), edge(I,J), indicator(_,J).
lowest(G,K) :- weighted(G,K), stuck(K), not above_stuck(G,K).
% These stick only by their descendants, which is where odds.lp can help.
knotted(G,K) :- weighted(G,K), stuck(K), not confounded(K,_), not own(K,K).

#show blocked/1.  #show lowest/2.  #show knotted/2.  #show weights/2.  #show selected/2.
#show weighted(G,R) : weighted(G,R), not blocked(G), not query_is(G,joint).
#show wants(G,X) : wants(G,X), intervened(G,_).
#show stuck(K) : stuck(K).
