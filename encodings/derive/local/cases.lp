% Rule "odds", where the graph differs between an indicator's values: a kernel known at both is known.

one_case(G,K,had) :- have(G,K,exact).
one_case(G,K,known) :- known(G,K,exact).
attempt(G,k(A,H,P,Z^R),exact,cases(k(A,H,P,Z),exact,Whence),k(A,H,P?R,Z^R),exact) :-
    one_case(G,k(A,H,P,Z),Whence), node(G,R,Pa,Ch,Sib), R & A & Z > 0, Ch & A == 0.
