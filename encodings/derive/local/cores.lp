% known(G,D,F): an earlier round found the c-component D. What is known at an open indicator is known at its values.
#defined known/3.  #defined zeros_matter/1.

knows(G,D,F) :- known(G,D,F).
opens(G,k(A,H,P,Z),F,B) :- knows(G,k(A,H,P,Z),F), roles(G,V,I,S), near(G,A,Pa,Ch,Sib), bit(G,B), B & I & (A?Pa) & ~(H?P?Z) > 0.
knows(G,k(A,H,P?B,Z),F&~B) :- opens(G,k(A,H,P,Z),F,B), F != B.
knows(G,k(A,H,P,Z?B),F&~B) :- opens(G,k(A,H,P,Z),F,B), F != B, zeros_matter(G).

% The nodes of which a c-component's unknown factor is free.
settled(G,D,-1) :- knows(G,D,exact).
settled(G,D,Mask) :- knows(G,D,F0), not knows(G,D,exact), Mask = #sum { B : knows(G,D,F), bit(G,B), B & F > 0 }.
met(G,D) :- settled(G,D,Mask).
doubts(G,K,D,Rest,Free,Free&~Mask) :- first(G,K,D,Rest,Free), settled(G,D,Mask).
doubts(G,K,D,Rest,Free,Free) :- first(G,K,D,Rest,Free), not met(G,D).

% The core of K at focus F: its c-components that mention F and are not known there.
% No rule joins more than two large predicates: the grounder orders a recursive join blindly, and may make it quadratic.
opening(G,K,F,D,Rest,Free,Doubt&F) :- asked(G,K,F), doubts(G,K,D,Rest,Free,Doubt).
asked(G,Rest,F) :- opening(G,K,F,D,Rest,Free,Doubt).
core(G,k(0,0,0,0),F,k(0,0,0,0),0) :- asked(G,k(0,0,0,0),F).
core(G,K,F,C,Scope) :- opening(G,K,F,D,Rest,Free,0), core(G,Rest,F,C,Scope).
core(G,K,F,k(A?A1,H?H1,P?P1,Z?Z1),Scope?Free) :-
    opening(G,K,F,k(A1,H1,P1,Z1),Rest,Free,Doubt), Doubt > 0, core(G,Rest,F,k(A,H,P,Z),Scope).
