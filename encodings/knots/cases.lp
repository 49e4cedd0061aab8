% Rule "odds", where the graph differs between an indicator's values: a kernel known at both is known.

attempt(G,k(A,H,P,Z^R),exact,cases(k(A,H,P,Z),R),k(A,H,P?R,Z^R),exact) :-
    have(G,k(A,H,P,Z),exact), node(G,R,Pa,Ch,Sib), R & A & Z > 0, Ch & A == 0.
