% The fewest edges into indicators whose removal lets the propensity fixed point through. It runs beside that.
#defined stated/3.
{ chosen(Kind,A,R) } :- stated(Kind,A,R).
edge(A,R) :- stated(directed,A,R), not chosen(directed,A,R).
confounded(A,R) :- stated(bidirected,A,R), not chosen(bidirected,A,R).
:- blocked(_).
#minimize { 1,Kind,A,R : chosen(Kind,A,R) }.

#show chosen/3.
