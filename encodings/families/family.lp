% Every m-graph on given nodes: one answer set for each. Nodes are numbered from 0.
% Users' constraints read variable/1, indicator/2, edge/2, confounded/2 and ancestor/2.
#defined indicator/2.  #defined allow/1.  #defined edges_between/2.  #defined match/3.

node(V) :- variable(V).
node(R) :- indicator(_,R).

% An indicator causes no variable.
may_cause(A,B) :- variable(A), variable(B), A < B, allow(edges_among_variables).
may_cause(A,B) :- variable(A), variable(B), A > B, allow(any_order), allow(edges_among_variables).
may_cause(A,R) :- node(A), indicator(X,R), A != R, A != X.
may_cause(X,R) :- indicator(X,R), allow(self_masking).
{ edge(A,B) } :- may_cause(A,B).

ancestor(A,B) :- edge(A,B).
ancestor(A,C) :- ancestor(A,B), edge(B,C).
:- ancestor(A,A).

{ confounded(A,B) } :- node(A), node(B), A < B, allow(bidirected).
confounded(B,A) :- confounded(A,B).
:- indicator(X,R), confounded(X,R), not allow(self_masking).

:- edges_between(Fewest,Most), not Fewest { edge(A,B); confounded(A,B) : node(A), node(B), A < B } Most.

% A hunt leaves out every graph that holds a refuted one (refute/patterns.lp).
variable(1,V) :- variable(V).
:- match(_,_,_).

#show.
#show arrow(A,B) : edge(A,B).
#show arc(A,B) : confounded(A,B), A < B.
