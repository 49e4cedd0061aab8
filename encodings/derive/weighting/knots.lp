% A knot: a least set of edges into indicators on which the propensity fixed point still sticks.
% It runs beside derive/weighting/fixed_point.lp, with --heuristic=Domain, which leaves out every edge that it can.
#defined stated/3.
{ edge(A,R) } :- stated(directed,A,R).
{ confounded(A,R) } :- stated(bidirected,A,R).
:- not blocked(_).
#heuristic edge(A,R) : stated(directed,A,R). [1,false]
#heuristic confounded(A,R) : stated(bidirected,A,R). [1,false]

#show chosen(directed,A,R) : stated(directed,A,R), edge(A,R).
#show chosen(bidirected,A,R) : stated(bidirected,A,R), confounded(A,R).
