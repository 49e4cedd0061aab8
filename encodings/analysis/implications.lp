% Independences that the observed data can test (Mohan and Pearl 2014): one answer set for each pair that has one.
% Each partly observed variable of the statement needs its indicator among the conditions, held at "observed".

node(X) :- variable(_,X).
node(R) :- indicator(_,R).
1 { pair(A,B) : node(A), node(B), A < B, not edge(A,B), not confounded(A,B), not indicator(A,B) } 1.
from(test,A) :- pair(A,_).
to(test,B) :- pair(_,B).
tested(Node) :- from(test,Node).
tested(Node) :- to(test,Node).

{ fixed(test,Node) } :- node(Node).
fixed(test,Selection) :- selection(_,Selection).
:- tested(Node), fixed(test,Node).
:- tested(X), indicator(X,R), not fixed(test,R).
:- fixed(test,X), indicator(X,R), not fixed(test,R).
:- connected(test).

% An indicator cannot vary among those who are seen after it and never return.
stays(R) :- fixed(test,Later), follows(Later,R).
stays(R) :- stays(Later), follows(Later,R).
:- tested(R), stays(R).

#heuristic pair(A,B) : node(A), node(B), A < B. [2,level]
#heuristic fixed(test,Node) : node(Node). [1,false]
#project pair/2.
#show pair/2.  #show fixed/2.
