% Rule "bridge": sum out an indicator S although its one child J depends on hidden variables Y.
%
% Where S says "missing" the kernel X is had. The other term of the sum has S's own factor at "observed" and J's
% factor, an unknown function of Y, still at "missing": it is the sum over Y of K1 times that function. If K2 has the
% same factors in Y as K1, each row of K1 is a linear combination of rows of K2. So any h will do for the function
% that has its Mean in each row of K2.

spans(G,k(A,H,P,Z),S,J,Pa&H) :- effort(G,2), have(G,k(A,H,P,Z),exact), roles(G,V,I,Sel), proxies(G,0),
    node(G,S,Pa0,Ch0,Sib0), S & I & A & ~(H?P?Z) > 0, J = Ch0 & A, node(G,J,Pa,Ch,0), Ch & A == 0, J & (H?Z) == 0,
    Pa & H > 0, Pa & H & I == 0, not follows(G,J,S).

% The rows are the values of the visible nodes and of some hidden ones, U.
rows(G,X,S,J,Y,0) :- spans(G,X,S,J,Y).
rows(G,k(A,H,P,Z),S,J,Y,U?B) :- rows(G,k(A,H,P,Z),S,J,Y,U), roles(G,V,I,Sel), bit(G,B), B & H & V & ~Y > 0, B > U.

% The c-components that mention Y must not take in S. In the others, K2 may pin every indicator.
mentions(G,k(A,H,P,Z),S,J,Y,U,0,(Y?Ch)&(A^J)) :- rows(G,k(A,H,P,Z),S,J,Y,U), near(G,Y,Pa,Ch,Sib).
mentions(G,k(A,H,P,Z),S,J,Y,U,D,(A^J)&(D?Sib?(Pa&H&~Y&~U)?Below)) :- mentions(G,k(A,H,P,Z),S,J,Y,U,Before,D),
    Before != D, near(G,D,Pa,Ch,Sib), near(G,D&H&~Y&~U,Pa1,Below,Sib1).
bridge(G,k(A,H,P,Z),S,J,Y,k(A^J,H^Y,P?S,Z),k(A^J^S,H^Y^U,Pins,Z),k(A^S,H^U,Pins,Z)) :-
    mentions(G,k(A,H,P,Z),S,J,Y,U,D,D), D & S == 0, roles(G,V,I,Sel), near(G,D?J,Pa,Ch,Sib),
    Pins = P ? (I & ~(H?Z?D?J?Pa)).

raw(G,K1;G,K2;G,Mean) :- bridge(G,X,S,J,Y,K1,K2,Mean).
piers(G,X,S,K1,K2,Mean) :- bridge(G,X,S,J,Y,Raw1,Raw2,Raw3), named(G,Raw1,K1), named(G,Raw2,K2), named(G,Raw3,Mean).
need(G,K1,exact) :- piers(G,X,S,K1,K2,Mean).
need(G,K2,exact) :- piers(G,X,S,K1,K2,Mean), proved(G,K1,exact).
attempt(G,k(A^S,H,P,Z?S),exact,bridge(k(A,H,P,Z),K1,K2),Mean,exact) :-
    piers(G,k(A,H,P,Z),S,K1,K2,Mean), proved(G,K1,exact), proved(G,K2,exact).
zeros_matter(G) :- seed(G,k(A,H,P,Z),F), Z > 0.
