% What the data give once known c-components are divided out: have(G,Core,F).
% offer(G,K,F,Way) proposes a kernel; seeds are those that an earlier round derived.
#defined seed/3.  #defined reveals/3.  #defined follows/3.  #defined source/5.

% ---- Rule "data". In turn each indicator is summed out, left open, or held at a value.
pattern(G,V+S,Hidden,S,0,I) :- roles(G,V,I,S), Hidden = #sum { X,R : reveals(G,R,X) }.
next(G,A,H,P,Z,Left&-Left,Left&(Left-1)) :- pattern(G,A,H,P,Z,Left), Left > 0.
pattern(G,A,H,P,Z,Left) :- next(G,A,H,P,Z,R,Left).
placed(G,A,H,P,Z,R,Left) :- next(G,A,H,P,Z,R,Left), node(G,R,Pa,Ch,Sib), Pa & ~(A?Z) == 0.
% Under dropout an indicator varies only while the one before says "observed". Afterwards it is 0 and has no factor.
varies(G,A,H,P,Z,R,Left) :- placed(G,A,H,P,Z,R,Left), Earlier & P > 0 : follows(G,R,Earlier).
pattern(G,A,H,P,Z?R,Left) :- next(G,A,H,P,Z,R,Left), follows(G,R,Earlier), Earlier & Z > 0.
pattern(G,A?R,H,P,Z,Left) :- varies(G,A,H,P,Z,R,Left).
pattern(G,A?R,H&~X,P?R,Z,Left) :- varies(G,A,H,P,Z,R,Left), shows(G,R,X).
pattern(G,A?R,H,P,Z?R,Left) :- varies(G,A,H,P,Z,R,Left), vanishes(G,R), uses(odds).
shows(G,R,Mask) :- roles(G,V,I,S), bit(G,R), R & I > 0, Mask = #sum { X : reveals(G,R,X) }.
vanishes(G,RX) :- proxy_edge(G,X,R,RX).
vanishes(G,Earlier) :- follows(G,R,Earlier).
zeros_matter(G) :- vanishes(G,R).
offer(G,k(A,H,P,Z),exact,data(P,Z,A&~H)) :- pattern(G,A,H,P,Z,0).

% ---- Rule "source": P(Y | X, do(T)) is a kernel of the variables, up to a factor in X.
offer(G,k(V&~T,V&~(T?X?Y),0,0),exact,source(N)) :- source(G,N,Y,X,T), X == 0, roles(G,V,I,S).
offer(G,k(V&~T,V&~(T?X?Y),0,0),Y,source(N)) :- source(G,N,Y,X,T), X > 0, roles(G,V,I,S).

seeded(G,K,F,K) :- seed(G,K,F).
seeded(G,k(A,H,P?B,Z),F,K) :- seeded(G,k(A,H,P,Z),F,K), roles(G,V,I,S), bit(G,B), B & I & ~(H?P?Z?F) > 0.
offer(G,K,F,seed(Seed,F)) :- seeded(G,K,F,Seed).

raw(G,Raw) :- offer(G,Raw,F,Way).
gives(G,K,F,Way) :- offer(G,Raw,F,Way), named(G,Raw,K).
asked(G,K,F) :- gives(G,K,F,Way).
given(G,K,F) :- gives(G,K,F,Way).
have(G,C,F&Scope) :- given(G,K,F), core(G,K,F,C,Scope), Scope > 0.
asked(G,C,F) :- have(G,C,F).

% parted(G,X,F,C,Rest,Others): X is the union C of its c-components times Rest, whose unknown factor is in Others.
% At first C is a single c-component.
parting(G,X,F,k(0,0,0,0),k(0,0,0,0),0,X) :- have(G,X,F).
parting(G,X,F,C,k(A?A1,H?H1,P?P1,Z?Z1),Others?Doubt,Tail) :-
    parting(G,X,F,C,k(A,H,P,Z),Others,K), doubts(G,K,k(A1,H1,P1,Z1),Tail,Free,Doubt).
parting(G,X,F,D,Rest,Others,Tail) :- parting(G,X,F,k(0,0,0,0),Rest,Others,K), doubts(G,K,D,Tail,Free,Doubt).
parting(G,X,F,k(A?A1,H?H1,P?P1,Z?Z1),Rest,Others,Tail) :-
    parting(G,X,F,k(A,H,P,Z),Rest,Others,K), doubts(G,K,k(A1,H1,P1,Z1),Tail,Free,Doubt), effort(G,1).
holds(G,X,F,D,Doubt) :- parting(G,X,F,k(0,0,0,0),Rest,Others,K), doubts(G,K,D,Tail,Free,Doubt).
parted(G,X,F,C,Rest,Others) :- parting(G,X,F,C,Rest,Others,k(0,0,0,0)), C != k(0,0,0,0).

% ---- Rule "sum". An indicator that still has children is summed only at a higher effort.
summable(G,k(A,H,P,Z),F,B) :- have(G,k(A,H,P,Z),F), roles(G,V,I,S), node(G,B,Pa,Ch,Sib),
    B & A & ~(H?P?Z) > 0, (B & I) * (Ch & A) == 0.
summable(G,k(A,H,P,Z),F,B) :- have(G,k(A,H,P,Z),F), effort(G,3), bit(G,B), B & A & ~(H?P?Z) > 0.
offer(G,k(A,H?B,P,Z),exact,sum(k(A,H,P,Z),exact)) :- summable(G,k(A,H,P,Z),exact,B).
offer(G,k(A,H?B,P,Z),F^B,sum(k(A,H,P,Z),F)) :- summable(G,k(A,H,P,Z),F,B), F & B > 0, F > B, uses(normalise).

offer(G,k(A,H?B,P,Z),exact,sum_known(k(A,H,P,Z))) :- known(G,k(A,H,P,Z),exact), bit(G,B), B & A & ~(H?P?Z) > 0, A & ~H != B.

% ---- Rule "fix": a node without children in its c-component leaves it, if its ratio there is known.
fixable(G,k(A,H,P?Pinned,Z?Zero),k(A,H,P,Z),B) :- uses(fix), settled(G,k(A,H,P,Z),Mask), Mask > 0, node(G,B,Pa,Ch,Sib),
    B & Mask & A > 0, Ch & A == 0, A & ~H != B, (Pinned,Zero) = ((0,0);(B,0);(0,B)).
offer(G,k(A^B,H,P,Z),F,fix(k(A,H,P,Z),F,D,B)) :- holds(G,k(A,H,P,Z),F,Held,Doubt), fixable(G,Held,D,B).
