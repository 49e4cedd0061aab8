% Coarse weights, for the cases of odds.lp. It runs beside that.
%
% A propensity may mention variables that those cases cannot show. Its indicator can still be cut off, by its chance
% given all else that they do show. That is the ratio of its c-component, and to divide by it is to "fix".
{ coarse(Indicator) } :- under_aim(Indicator), held(Indicator).
:- coarse(Indicator), cut(Indicator).
#heuristic coarse(Indicator) : is_indicator(Indicator), rank(_,Indicator,Rank). [4*tier+Rank,false]

% They are fixed in two lots, and in each the last node goes first. gone(J,K): K is out of the way by J's turn.
{ late(Indicator) } :- coarse(Indicator).
#heuristic late(Indicator) : is_indicator(Indicator), rank(_,Indicator,Rank). [5*tier+Rank,false]
beside(Indicator,Node) :- coarse(Indicator), rank(Graph,Indicator,_), rank(Graph,Node,_).
gone(J,K) :- beside(J,K), coarse(K), not late(K), J < K.
gone(J,K) :- beside(J,K), coarse(K), late(J), J < K.
gone(J,K) :- beside(J,K), coarse(K), late(J), not late(K).
gone(J,Child) :- coarse(J), edge(J,Child).
gone(J,Child) :- gone(J,Indicator), edge(Indicator,Child).
:- gone(J,J).
:- gone(J,K), pinned(K), not coarse(K), not cut(K).

% What is left of the cases at that turn, and the indicator's c-component there. The cut variables are gone by then.
kept(Variable) :- shown(Variable).
kept(Parent) :- cut(Indicator), is_indicator(Indicator), edge(Parent,Indicator), is_variable(Parent).
cut_variable(Variable) :- cut(Variable), is_variable(Variable).
stays(J,Node) :- beside(J,Node), aim(Node).
stays(J,Variable) :- beside(J,Variable), kept(Variable), not cut_variable(Variable).
stays(J,Indicator) :- beside(J,Indicator), pinned(Indicator), not gone(J,Indicator).
stays(J,Parent) :- stays(J,Node), edge(Parent,Node), not cut_variable(Parent).
tied(J,J) :- coarse(J).
tied(J,Parent) :- mentions(J,Parent), is_variable(Parent), not kept(Parent).
tied(J,Child) :- tied(J,Variable), is_variable(Variable), not kept(Variable), edge(Variable,Child), stays(J,Child).
tied(J,Sibling) :- tied(J,Node), confounded(Node,Sibling), stays(J,Sibling).
mentions(J,Node) :- tied(J,Node).
mentions(J,Parent) :- tied(J,Node), edge(Parent,Node).

% Its chance is read as in the fixed point: where what it mentions is seen, with weights for those that are gone.
shows(J,Indicator) :- mentions(J,Variable), kept(Variable), indicator(Variable,Indicator).
takes(J,Indicator) :- shows(J,Indicator).
takes(J,Indicator) :- beside(J,Variable), cut_variable(Variable), indicator(Variable,Indicator).
takes(J,Indicator) :- beside(J,Variable), cut_variable(Variable), edge(Parent,Variable), indicator(Parent,Indicator).
takes(J,Indicator) :- lifts(J,K), cut(K), needs(K,Indicator).
takes(J,Indicator) :- lifts(J,K), costs(K,Indicator).
costs(J,Indicator) :- shows(J,Indicator).
costs(J,Indicator) :- takes(J,Indicator), mentions(J,Indicator).
lifts(J,K) :- takes(J,K), gone(J,K).
:- takes(J,J).

% A rebuilt child takes cases that show more, and so would need other weights.
:- beside(J,Child), rebuilt(Child).

#show chosen(coarse,J) : coarse(J).  #show chosen(late,J) : late(J).  #show chosen(tied(J),Node) : tied(J,Node).
#show chosen(kept,Variable) : kept(Variable).  #show chosen(takes(J),K) : takes(J,K).  #show chosen(lifts(J),K) : lifts(J,K).
