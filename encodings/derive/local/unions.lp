% Dividing and multiplying by several c-components at once. It is seldom needed.

rests(G,C,F,Rest,F,divide(X,Fx)) :- effort(G,3), seeks(G,C,F), parted(G,X,Fx,C,Rest,Others),
    F & ~(Fx?(-Fx/exact)) == 0, F & Others > 0, first(G,Rest,D,Tail,Free), Tail != k(0,0,0,0).
asked(G,Rest,F) :- effort(G,3), parted(G,X,F,C,Rest,Others).
need(G,Rest,F) :- rests(G,C,F,Rest,F,divide(X,Fx)).

halving(G,C,F,D,k(0,0,0,0),Tail) :- effort(G,3), seeks(G,C,F), doubts(G,C,D,Tail,Free,Doubt).
halving(G,C,F,k(A?A1,H?H1,P?P1,Z?Z1),Right,Tail;G,C,F,k(A,H,P,Z),k(A2?A1,H2?H1,P2?P1,Z2?Z1),Tail) :-
    halving(G,C,F,k(A,H,P,Z),Right,K), Right = k(A2,H2,P2,Z2), doubts(G,K,k(A1,H1,P1,Z1),Tail,Free,Doubt).
both(G,C,F,Left,F,Right,F,multiply) :- halving(G,C,F,Left,Right,k(0,0,0,0)), Right != k(0,0,0,0), reads(G,Left,_).
both(G,C,F,Left,F,Right,F,multiply) :- halving(G,C,F,Left,Right,k(0,0,0,0)), reads(G,Right,_).
