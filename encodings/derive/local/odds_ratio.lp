#defined odds_ratio/3.
pair(G,B) :- odds_ratio(G,Y,X), bit(G,B), B & Y > 0.
wanted(G,k(V,V&~(X?Y),0,0)) :- odds_ratio(G,Y,X), roles(G,V,I,S).
raw(G,Raw) :- wanted(G,Raw).
dissects(G,K,K) :- wanted(G,Raw), named(G,Raw,K).
dissects(G,C,C) :- have(G,C,F), pair(G,B), F & (B?exact) > 0.
asked(G,Rest,exact) :- dissects(G,K,Rest).
dissects(G,K,Rest) :- dissects(G,K,Tail), first(G,Tail,D,Rest,Free).
interacts(G,K,D) :- dissects(G,K,Tail), first(G,Tail,D,Rest,Free), odds_ratio(G,Y,X), Free & Y == Y.
target(G,D) :- wanted(G,Raw), named(G,Raw,K), interacts(G,K,D).
need(G,D,B) :- target(G,D), pair(G,B).
impure(G,C) :- interacts(G,C,D), interacts(G,C,D1), D != D1.
yields(G,D,C,F) :- target(G,D), interacts(G,C,D), not impure(G,C), have(G,C,F), pair(G,B), F & (B?exact) > 0.
proof(G,C,F,0,had) :- yields(G,D,C,F).
yields(G,D,D,B) :- target(G,D), pair(G,B), proved(G,D,B).
reached(G,K,F) :- target(G,D), (K,F) = #min { (K1,F1) : yields(G,D,K1,F1) }, yields(G,D,K,F), yields(G,Other,_,_) : target(G,Other).
traced(G,C,F) :- how(G,C,F,had).
