% What is needed, and how it follows from what is had: proof(G,K,F,Depth,Way).
#defined goal/3.  #defined question/4.
#const deepest = 12.

% Every c-component that stands in the way, and its ratio at each of its own nodes.
part(G,D,Doubt) :- holds(G,C,F,D,Doubt).
seeks(G,D,exact) :- part(G,D,Doubt).
seeks(G,k(A,H,P,Z),B) :- part(G,k(A,H,P,Z),Doubt), bit(G,B), B & Doubt & A > 0.
need(G,K,F) :- aim(G,K,F).
aim(G,K,F) :- goal(G,K,F).

% The kernel of P(Y | X, do(T)), at the focus Y.
queried(G,k((V?I)&~T,(V?I)&~(T?X?Y),0,0)) :- question(G,Y,X,T), roles(G,V,I,S).
raw(G,Raw) :- queried(G,Raw).
aim(G,K,Y) :- question(G,Y,X,T), X > 0, queried(G,Raw), named(G,Raw,K).
aim(G,K,exact) :- question(G,Y,0,T), queried(G,Raw), named(G,Raw,K).

% ---- Rule "multiply": only the core is left to seek.
asked(G,K,F) :- need(G,K,F).
reduces(G,K,F,C,F&Scope) :- need(G,K,F), core(G,K,F,C,Scope).
seeks(G,C,F1) :- reduces(G,K,F,C,F1), F1 > 0.
asked(G,C,F) :- seeks(G,C,F).
proof(G,K,F,0,known) :- reduces(G,K,F,C,0).
rests(G,K,F,C,F1,multiply) :- reduces(G,K,F,C,F1), F1 > 0, (K,F) != (C,F1).

% ---- Rules "divide" and "ratio": it is the core of something had.
reads(G,C,(Fx?(-Fx/exact))&~Others) :- parted(G,X,Fx,C,Rest,Others).
proof(G,C,F,0,read) :- seeks(G,C,F), reads(G,C,Clear), F & ~Clear == 0.

% At first only single c-components are pursued further.
pursues(G,D,F) :- seeks(G,D,F), first(G,D,D,Rest,Free).
pursues(G,C,F) :- seeks(G,C,F), effort(G,3).

% ---- Rule "sum": seek it with a hidden node brought back.
unhides(G,k(A,H,P,Z),exact,k(A,H^B,P,Z),exact) :- pursues(G,k(A,H,P,Z),exact), bit(G,B), B & H > 0.
unhides(G,k(A,H,P,Z),exact,k(A,0,P,Z),exact) :- seeks(G,k(A,H,P,Z),exact), H > 0, effort(G,1).
need(G,K,F1) :- unhides(G,C,F,K,F1).
rests(G,C,F,K,F1,sum) :- unhides(G,C,F,K,F1).

% ---- Rule "chain": a kernel is its ratio at a node times its sum over that node. Lemma 2 is this, repeated.
peels(G,k(A,H,P,Z),exact,B,exact) :- pursues(G,k(A,H,P,Z),exact), bit(G,B), B & A & ~(H?P?Z) > 0.
peels(G,k(A,H,P,Z),F,B,F^B) :- pursues(G,k(A,H,P,Z),F), bit(G,B), B & A & F > 0, F > B.
need(G,C,B) :- peels(G,C,F,B,F1).
margin(G,k(A,H,P,Z),F,B,k(A,H?B,P,Z),F1) :- peels(G,k(A,H,P,Z),F,B,F1), proved(G,k(A,H,P,Z),B).
raw(G,Raw) :- margin(G,C,F,B,Raw,F1).
both(G,C,F,C,B,K,F1,chain) :- margin(G,C,F,B,Raw,F1), named(G,Raw,K).

need(G,K1,F1;G,K2,F2) :- both(G,C,F,K1,F1,K2,F2,Rule).
proof(G,K,F,N+1,by(Rule,K1,F1)) :- rests(G,K,F,K1,F1,Rule), depth(G,K1,F1,N), N < deepest.
proof(G,K,F,N1+N2+1,by(Rule,K1,F1,K2,F2)) :- both(G,K,F,K1,F1,K2,F2,Rule), depth(G,K1,F1,N1), depth(G,K2,F2,N2),
    N1 + N2 < deepest.
depth(G,K,F,N) :- proof(G,K,F,N,Way).
proved(G,K,F) :- depth(G,K,F,N).
