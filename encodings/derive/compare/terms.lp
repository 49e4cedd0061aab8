% The terms of one view, and the equations that hold among them in every model. Sets of nodes are masks of bits.
% t(Nodes,Hidden,Values) multiplies the factors of the nodes, and sums the hidden variables out. Each indicator's factor
% has its own copy of its indicator parents, so Values has one bit for each pair of a factor and an indicator in it.
#defined arrow/3.  #defined shares/3.  #defined reveals/3.  #defined source/5.  #defined question/4.
#defined odds_ratio/3.  #defined propensity/3.  #defined aim/2.

variable(Node) :- view_node(_,Node), roles(_,Variables,_,_), Node & Variables > 0.
indicator(Node) :- view_node(_,Node), roles(_,_,Indicators,_), Node & Indicators > 0.

% ---- Units. Where variables are all adjacent and have no latent, nothing is assumed of their joint: it is one factor.
adjacent(A,B;B,A) :- arrow(_,A,B), variable(B).
joined(A,A) :- variable(A).
joined(A,C) :- joined(A,B), adjacent(B,C).
alone(A) :- joined(A,B), joined(A,C), B < C, not adjacent(B,C).
alone(A) :- joined(A,B), shares(_,B,_).
alone(A) :- joined(A,B), question(_,_,_,Intervened), B & Intervened > 0.
alone(A) :- joined(A,B), source(_,_,_,_,Intervened), B & Intervened > 0.
alone(Node) :- view_node(_,Node), not variable(Node).
unit(Node) :- alone(Node).
unit(Unit) :- variable(A), not alone(A), Unit = #sum { B : joined(A,B) }.

copy(R,R) :- indicator(R).
copy(Node,Parent) :- arrow(_,Parent,Node), indicator(Parent).
bit(Node,Of,2**Place) :- copy(Node,Of), Place = #count { N,O : copy(N,O), (N,O) < (Node,Of) }.

% ---- Of a set of units: the variables that it mentions, the nodes that share a latent with it, and its bits.
around(Unit,Scope,Siblings,Bits) :- unit(Unit),
    Scope = #sum { X : variable(X), X & Unit > 0; X : variable(X), arrow(_,X,Unit) },
    Siblings = #sum { Node : shares(_,Unit,Node) }, Bits = #sum { Bit : bit(Unit,_,Bit) }.
set(0,0,0,0).
set(A+Unit,X?Y,S?T,B+C) :- set(A,X,S,B), around(Unit,Y,T,C), Unit > A.
variables(0).
variables(Some+X) :- variables(Some), variable(X), X > Some.
mentioning(Some,Nodes) :- variables(Some), Nodes = #sum { Unit : around(Unit,Scope,_,_), Scope & Some > 0 }.

% ---- Pieces. A hidden unit that no other mentions sums to one. What is left falls into c-components.
shape(A,H) :- set(A,_,_,_), variables(H), H & A = H.
sink(A+Unit,Unit) :- set(A,Scope,_,_), unit(Unit), (A ? Scope) & Unit = 0.
barren(A,H,Unit) :- shape(A,H), sink(A,Unit), Unit & ~H = 0.
lean(A,H) :- shape(A,H), not barren(A,H,_).
grows(A,H,0,Unit) :- shape(A,H), unit(Unit), Unit & A & -A > 0.
links(A,H,B,Scope&H,B?Siblings) :- grows(A,H,_,B), set(B,Scope,Siblings,_).
grows(A,H,B,A&(Beside?Near)) :- links(A,H,B,Summed,Beside), mentioning(Summed,Near).
piece(A,H,B,H&B) :- lean(A,H), grows(A,H,B,B).
rest(A,H,A-B,H&~B) :- lean(A,H), grows(A,H,B,B).
rest(A,H,A-Unit,H-Unit) :- shape(A,H), Unit = #max { U : barren(A,H,U) }, not lean(A,H).
piece(A,H,C,G) :- rest(A,H,B,K), piece(B,K,C,G).

own(Unit,0) :- unit(Unit).
own(Unit,Values+Bit) :- own(Unit,Values), bit(Unit,_,Bit), Bit > Values.
values(0,0).
values(A+Unit,Values+Own) :- values(A,Values), own(Unit,Own), Unit > A.

% ---- Equations. sum(T,X,S): S is the sum of T over X. split(T0,T1,T): T = T0 + T1, by the value of one indicator.
whole(A,H) :- grows(A,H,A,A).
may_sum(A,H-X,X) :- whole(A,H), variables(X), X > 0, X & H = X.
sums(A,H,X) :- may_sum(A,H,X), lean(A,H).
sum(t(A,H,V),X,t(A,H+X,V)) :- sums(A,H,X), values(A,V).
split(t(A,H,V),t(A,H,V+Bit),t(A-R,H,V&Bits)) :- piece(A,H,A,H), bit(R,R,Bit), R & A > 0, values(A,V), V & Bit = 0,
    set(A-R,_,_,Bits).

% wing(Nodes,Hidden,X,Wing): the term is a product of the wing and the rest, and X is what is summed between them.
parts(A+B,A,One&Other) :- set(A,One,Siblings,_), set(B,Other,_,_), (A ? Siblings) & B = 0, One & Other > 0.
parted(A,H,Wing,Shared&H) :- piece(A,H,A,H), parts(A,Wing,Shared).
wing(A,H-X,X,Wing) :- parted(A,H,Wing,X), X > 0.

% ---- known(Why,T,X): the data give T or, if X is not empty, T over its sum over X. wanted(For,T,X) reads alike.
focus(Outcome,0,0) :- variables(Outcome).
focus(Outcome,Given,Outcome) :- variables(Outcome), variables(Given), Given > 0, Outcome & Given = 0.
pattern(0).
pattern(Seen+R) :- pattern(Seen), indicator(R), R > Seen.
known(data(Seen,Hidden),t(Variables+Indicators+Selected,Hidden,V),0) :- pattern(Seen),
    roles(_,Variables,Indicators,Selected),
    Hidden = #sum { X : reveals(_,R,X), R & Seen = 0 }, V = #sum { Bit : bit(_,Of,Bit), Of & Seen > 0 }.
known(propensity(R),t(R,0,V),0) :- propensity(_,R,Pins), own(R,V), V & Bit > 0 : bit(R,Of,Bit), Of & Pins > 0.
known(source(Number),t(Variables-Do,Variables-Do-Outcome-Given,0),Over) :- source(_,Number,Outcome,Given,Do),
    roles(_,Variables,_,_), focus(Outcome,Given,Over).

wanted(R,t(R,0,Bits),0) :- aim(_,R), around(R,_,_,Bits).
wanted(0,t(Variables-Do,Variables-Do-Outcome-Given,0),Over) :- question(_,Outcome,Given,Do), roles(_,Variables,_,_),
    focus(Outcome,Given,Over).
% An odds ratio can be read from the conditional of either variable.
wanted(0,t(Variables,Variables-Pair-Given,0),X) :- odds_ratio(_,Pair,Given), roles(_,Variables,_,_), variable(X),
    X & Pair > 0.

#show bit/3.  #show set/4.  #show piece/4.  #show values/2.  #show sum/3.  #show split/3.  #show wing/4.
#show known/3.  #show wanted/3.
