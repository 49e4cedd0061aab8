% Matching small graphs as subgraphs. Each pattern becomes one rule for match(G,Pattern,Nodes), over
% the graph's facts and the roles below. A role says where in the query a pattern's variable may stand.
#defined variable/2.  #defined match/3.

% From P(y, x | z) follow P(y | x, z) and P(y | z), so an outcome can play any role but an intervention.
plays_outcome(G,X) :- outcome(G,X).
plays_given(G,X) :- outcome(G,X).
plays_given(G,X) :- given(G,X).
plays_other(G,X) :- variable(G,X), not given(G,X), not intervened(G,X).
plays_intervened(G,X) :- intervened(G,X).
