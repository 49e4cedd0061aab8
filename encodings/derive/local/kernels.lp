% Kernels of a small graph G as terms k(Nodes,Hidden,Pins,Zeros). A node is a bit, and a set is a mask.
% A kernel goes with a focus F: it is known up to a factor that mentions no node of F.
% The focus `exact` stands for a variable that every factor mentions, so that no factor is left over.
#const exact = 32768.
#defined proxy_edge/4.  #defined uses/1.  #defined effort/2.

#defined arrow/3.  #defined shares/3.
bit(G,B) :- view_node(G,B).
node(G,B,Pa,Ch,Sib) :- bit(G,B), Pa = #sum { A : arrow(G,A,B) }, Ch = #sum { C : arrow(G,B,C) }, Sib = #sum { S : shares(G,B,S) }.

% An edge out of a proxy vanishes where its indicator says "missing". World W is G at some such zeros.
proxies(G,Mask) :- roles(G,V,I,S), Mask = #sum { RX : proxy_edge(G,X,R,RX) }.
world(G,Z) :- proxies(G,Mask), Z = 0..Mask, Z & ~Mask == 0.
links(G,B,Pa,Ch,Sib) :- node(G,B,Pa,Ch,Sib).
links(G+1000*Z,B,Pa-Tails,Ch-Heads,Sib) :- world(G,Z), Z > 0, node(G,B,Pa,Ch,Sib),
    Tails = #sum { X : proxy_edge(G,X,B,RX), RX & Z > 0 }, Heads = #sum { R : proxy_edge(G,B,R,RX), RX & Z > 0 }.

% The parents, children and siblings of every set.
near(G+1000*Z,0,0,0,0) :- world(G,Z).
near(W,S?B,Pa?Pa1,Ch?Ch1,Sib?Sib1) :- near(W,S,Pa,Ch,Sib), links(W,B,Pa1,Ch1,Sib1), B > S.

% The one name of a kernel: hidden nodes without children sum to one, and pins outside the scope mean nothing.
tidied(G,k(A,H,P,Z),k(A&~(H&~Pa),H&Pa,P&(A?Pa),Z&(A?Pa))) :-
    raw(G,k(A,H,P,Z)), proxies(G,Mask), near(G+1000*(Z&Mask),A,Pa,Ch,Sib).
raw(G,K) :- tidied(G,Raw,K).
named(G,K,K) :- tidied(G,K,K).
named(G,Raw,K) :- tidied(G,Raw,Next), Raw != Next, named(G,Next,K).

% first(G,K,D,Rest,Free): D is the c-component of K's lowest node, and a function of the nodes in Free.
grows(G,k(A,H,P,Z),G+1000*(Z&Mask),0,A&-A) :- asked(G,k(A,H,P,Z),F), A > 0, proxies(G,Mask).
grows(G,k(A,H,P,Z),W,S,A&(S?Sib?(Pa&H)?Below)) :- grows(G,k(A,H,P,Z),W,Before,S), Before != S,
    near(W,S,Pa,Ch,Sib), near(W,S&H,Pa1,Below,Sib1).
first(G,k(A,H,P,Z),k(S,H&S,P&(S?Pa),Z&(S?Pa)),k(A^S,H&~S,P&((A^S)?Pa1),Z&((A^S)?Pa1)),exact?((S?Pa)&~(H?P?Z))) :-
    grows(G,k(A,H,P,Z),W,S,S), near(W,S,Pa,Ch,Sib), near(W,A^S,Pa1,Ch1,Sib1).
