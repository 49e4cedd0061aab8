% Rule "chain", forward: a kernel in which a node is summed, times that node's ratio, is the kernel in which it is not.

summed(G,X,F,had) :- effort(G,1), uses(chain), have(G,X,F).
summed(G,D,exact,known) :- effort(G,1), uses(chain), known(G,D,exact).
attempt(G,k(A,0,P,Z),F,chain(k(A,H,P,Z),F,Whence),k(A,0,P,Z),H) :- summed(G,k(A,H,P,Z),F,Whence), H > 0.
attempt(G,k(A,H^B,P,Z),F,chain(k(A,H,P,Z),F,Whence),k(A,H^B,P,Z),B) :-
    summed(G,k(A,H,P,Z),F,Whence), effort(G,3), bit(G,B), B & H > 0.
