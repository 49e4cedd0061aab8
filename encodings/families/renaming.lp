% One graph for each class of renamings: the one whose string of edges is the greatest.
% renames(P,A,B): the permutation P takes node A to B.
#defined renames/3.

size(N) :- N = #count { A : node(A) }.
slot(A*N+B,edge,A,B) :- size(N), node(A), node(B).
slot(N*N+A*N+B,confounded,A,B) :- size(N), node(A), node(B).
present(Slot) :- slot(Slot,edge,A,B), edge(A,B).
present(Slot) :- slot(Slot,confounded,A,B), confounded(A,B).

image(P,Slot,Other) :- slot(Slot,Kind,A,B), renames(P,A,C), renames(P,B,D), slot(Other,Kind,C,D).
equal_before(P,0) :- renames(P,_,_).
equal_before(P,Slot+1) :- equal_before(P,Slot), image(P,Slot,Other), present(Slot), present(Other).
equal_before(P,Slot+1) :- equal_before(P,Slot), image(P,Slot,Other), not present(Slot), not present(Other).
:- equal_before(P,Slot), image(P,Slot,Other), not present(Slot), present(Other).
