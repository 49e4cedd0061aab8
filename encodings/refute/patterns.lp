% Matching small graphs as subgraphs. Each pattern becomes one rule for match(G,Pattern,Nodes), over
% the graph's facts and the roles below. A role says where in the query a pattern's variable may stand.
#defined variable/2.  #defined match/3.

% A pattern is a graph with no further assumption.
anchor(G,X) :- variable(G,X), not out_of_scope(G), not assumes(G,_).

% From P(y, x | z) follow P(y | x, z) and P(y | z), so an outcome can play any role but an intervention.
plays(outcome,X) :- outcome(_,X).
plays(given,X) :- outcome(_,X).
plays(given,X) :- given(_,X).
plays(other,X) :- variable(G,X), not given(G,X), not intervened(G,X).
plays(intervened,X) :- intervened(_,X).

% Variables that are all adjacent can have any distribution, whichever way their edges point.
adjacent(A,B;B,A) :- edge(A,B), variable(_,B).
