% Knots: least sets of edges into indicators on which the propensity fixed point still sticks.
% It runs beside propensity/fixed_point.lp, with --heuristic=Domain, which leaves out every edge that it can.
#defined stated/2.  #defined most_nodes/1.

{ edge(A,R) } :- stated(A,R).
:- not stuck(_).
#heuristic edge(A,R) : stated(A,R). [1,false]

% The rank test grows with the nodes, so small knots come first.
touched(A;R) :- edge(A,R).
:- most_nodes(Most), #count { Node : touched(Node) } > Most.

#show edge/2.
