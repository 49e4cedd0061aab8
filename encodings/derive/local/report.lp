% What a round adds, and for each thing the one way by which it is reported to follow.
#defined attempt/6.

reached(G,K,F) :- aim(G,K,F), proved(G,K,F).
done(G) :- reached(G,K,F).

% Single c-components are kept for the next round, unless one with fewer pins or no factor left over is.
found(G,D,F) :- seeks(G,D,F), proved(G,D,F), first(G,D,D,Rest,Free), not done(G).
outdone(G,k(A,H,P,Z),F) :- found(G,k(A,H,P,Z),F), found(G,k(A,H,P1,Z1),F1), (P1&~P) ? (Z1&~Z) == 0,
    F & ~F1 & (F1/exact-1) == 0, (P,Z,F) != (P1,Z1,F1).
learnt(G,D,F) :- found(G,D,F), not outdone(G,D,F).

% attempt(G,Raw,F,Way,K1,F1) gives a seed for the next round once K1 is proved.
need(G,K1,F1) :- attempt(G,Raw,F,Way,K1,F1).
raw(G,Raw) :- attempt(G,Raw,F,Way,K1,F1), proved(G,K1,F1).
ripe(G,K,F,Way,K1,F1) :- attempt(G,Raw,F,Way,K1,F1), proved(G,K1,F1), named(G,Raw,K).
asked(G,K,F) :- ripe(G,K,F,Way,K1,F1).
sprouts(G,K,F,Way,K1,F1) :- ripe(G,K,F,Way,K1,F1), core(G,K,F,C,Scope), Scope > 0, not have(G,C,F&Scope), not done(G).
sown(G,K,F,Way,K1,F1) :- sprouts(G,K,F,Way0,K0,F0), (Way,K1,F1) = #min { (W,K2,F2) : sprouts(G,K,F,W,K2,F2) }.

% ---- The reasons: the shallowest proof of what was sought, and the plainest origin of what was had.
explained(G,K,F) :- reached(G,K,F).
explained(G,D,F) :- learnt(G,D,F).
explained(G,K1,F1) :- sown(G,K,F,Way,K1,F1).
explained(G,K1,exact;G,K2,exact) :- sown(G,K,F,bridge(X,K1,K2),Mean,exact).
explained(G,K1,F1) :- how(G,K,F,by(Rule,K1,F1)).
explained(G,K1,F1;G,K2,F2) :- how(G,K,F,by(Rule,K1,F1,K2,F2)).
best(G,K,F,Way) :- proved(G,K,F), (N,Way) = #min { (M,W) : proof(G,K,F,M,W) }.
how(G,K,F,Way) :- explained(G,K,F), best(G,K,F,Way).

read(G,C,F,X,Fx) :- how(G,C,F,read), (X,Fx) = #min { (Y,Fy) : parted(G,Y,Fy,C,Rest,Others), F & ~((Fy?(-Fy/exact))&~Others) == 0 }.
traced(G,X,Fx) :- read(G,C,F,X,Fx).
traced(G,X,Fx) :- how(G,K,F,by(divide(X,Fx),K1,F1)).
traced(G,X,F) :- sown(G,K,F,chain(X,F,had),K1,F1).
traced(G,X,exact) :- sown(G,K,F,cases(X,exact,had),K1,F1).
traced(G,X,exact) :- sown(G,K,F,bridge(X,K1,K2),Mean,exact).
traced(G,X,Fx) :- got(G,C,F,K,Fk,sum(X,Fx)).
traced(G,X,Fx) :- got(G,C,F,K,Fk,fix(X,Fx,D,B)).
origin(G,C,F&Scope,(K,Way,F)) :- gives(G,K,F,Way), core(G,K,F,C,Scope).
plainest(G,C,F,K,Fk,Way) :- have(G,C,F), (K,Way,Fk) = #min { Origin : origin(G,C,F,Origin) }.
got(G,C,F,K,Fk,Way) :- traced(G,C,F), plainest(G,C,F,K,Fk,Way).

% The known c-components that were divided out or multiplied in on the way.
stripped(G,K,Fk,K) :- got(G,C,F,K,Fk,Way), K != C.
stripped(G,K,F,K) :- how(G,K,F,known).
stripped(G,K,F,K) :- how(G,K,F,by(multiply,C,F1)).
stripped(G,X,F,X) :- read(G,C,F,X,Fx).
stripped(G,K,F,Rest) :- stripped(G,K,F,Tail), doubts(G,Tail,D,Rest,Free,Doubt).
strips(G,K,F,D,F&Free) :- stripped(G,K,F,Tail), doubts(G,Tail,D,Rest,Free,Doubt), Free & F > 0, Doubt & F == 0.

#show.
#show reached/3.  #show learnt/3.  #show sown/6.  #show how/4.  #show got/6.  #show read/5.  #show strips/5.
