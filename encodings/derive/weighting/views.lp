% Where the fixed point sticks, the nodes that can matter there. Each such view is a small graph for derive/local/.
% view(G,For,Width): For is a stuck indicator, or `query`. All other variables are summed out.
#defined source_names/2.  #defined selection/2.

% Weighting makes the variable of a safe indicator as good as fully observed.
unsafe(R) :- stuck(R).
unsafe(J) :- needs(J,R), unsafe(R).
% An indicator that the query names must stay free to take both its values, and so must those above it.
free(R) :- wants(_,R), indicator(_,R).
free(Parent) :- free(R), edge(Parent,R), indicator(_,Parent).
unsafe(R) :- free(R).

width(narrow;safe_ancestors;ancestors).
view(v(G,K,Width)) :- lowest(G,K), not confounded(K,_), width(Width).
view(v(G,query,Width)) :- blocked(G), width(Width).

keeps(v(G,K,Width),K) :- view(v(G,K,Width)), K != query.
keeps(v(G,query,Width),X) :- view(v(G,query,Width)), outcome(G,X).
keeps(v(G,query,Width),X) :- view(v(G,query,Width)), given(G,X).
keeps(v(G,query,Width),X) :- view(v(G,query,Width)), intervened(G,X).
keeps(v(G,For,Width),X) :- view(v(G,For,Width)), source_names(G,X).
keeps(v(G,For,Width),S) :- view(v(G,For,Width)), selection(G,S).

mechanism(R) :- indicator(_,R).
mechanism(S) :- selection(_,S).
meets(V,Parent) :- keeps(V,R), mechanism(R), edge(Parent,R).
meets(V,R) :- keeps(V,X), indicator(X,R).
keeps(V,Node) :- meets(V,Node), not mechanism(Node).
keeps(V,R) :- meets(V,R), unsafe(R).
cuts(V,R) :- meets(V,R), mechanism(R), not unsafe(R).
cuts(V,R) :- cuts(V,J), needs(J,R).

% To select on an indicator that does not descend from the aim leaves the aim's propensity as it is. So where even the
% narrow view is large, one more holds all those at "observed". They make a single node, and their variables can merge.
#const large = 13.
view(v(G,K,among_observed)) :- lowest(G,K), not assumes(G,_), #count { Node : keeps(v(G,K,narrow),Node) } > large.
descends(v(G,K,among_observed),K) :- view(v(G,K,among_observed)).
descends(V,Child) :- descends(V,R), edge(R,Child).
holds(v(G,K,among_observed),R) :- keeps(v(G,K,among_observed),R), indicator(_,R), not descends(v(G,K,among_observed),R).

% An ancestor can part two variables of the knot.
above(v(G,For,Width),X) :- keeps(v(G,For,Width),X), width(Width), Width != narrow, not mechanism(X).
above(V,Parent) :- above(V,X), edge(Parent,X).
keeps(v(G,For,ancestors),X) :- above(v(G,For,ancestors),X).
keeps(V,X) :- above(V,X), not unsafe(R) : indicator(X,R).

#show keeps(For,Width,Node) : keeps(v(_,For,Width),Node).
#show cuts(For,Width,Node) : cuts(v(_,For,Width),Node).
#show holds(For,Width,Node) : holds(v(_,For,Width),Node).
