% Rule "shadow", for one stuck indicator: the aim. It runs beside trouble.lp and districts.lp, and holds only under a
% condition on the distribution.
%
% A shadow is a node that the aim's propensity does not mention, and that can be seen whatever the aim says. So the cases
% where the aim says "observed", weighted by that propensity, must give back the distribution of the shadows. That is a
% linear system for the weights. It can have one solution if each variable of the trouble has a path to a shadow.
#defined allowed/1.

candidate(Indicator) :- stuck(Indicator), weighted(Graph,Indicator), not assumes(Graph,selection).
parent(Node) :- aim(Aim), edge(Node,Aim).
conditioned(Node) :- parent(Node), not trouble(Node).
descends(Aim) :- aim(Aim).
descends(Child) :- descends(Node), edge(Node,Child).

% Under dropout some values of an indicator never occur.
{ shadow(Node) } :- allowed(Node), not parent(Node), not descends(Node), not follows(Node,_), not follows(_,Node).
picked(Indicator) :- shadow(Variable), indicator(Variable,Indicator).
:- shadow(Variable), indicator(Variable,Indicator), inside(Indicator).
:- shadow(Indicator), picked(Indicator).

% An indicator is weighted only after the later ones of its district.
weight(Later) :- weight(Indicator), after(Indicator,Later).

% ---- An open path from each variable of the trouble, given the aim's other parents.
% arrives(Start,Node,End): the path comes to the node with an arrow's head or with its tail.
linked_to(Start,Start) :- candidate(Indicator), edge(Start,Indicator), indicator(Start,_).
linked_to(Start,Parent) :- linked_to(Start,Node), arrow(Parent,Node).
linked_to(Start,Child) :- linked_to(Start,Node), arrow(Node,Child).
linked_to(Start,Sibling) :- linked_to(Start,Node), confounded(Node,Sibling).
{ passes(Start,Node) } :- trouble(Start), linked_to(Start,Node), not parent(Node).
:- passes(_,Indicator), is_indicator(Indicator), not shadow(Indicator).

% It may leave by any edge where it came by a tail, and where it came by a head only towards a child, unless the node is
% conditioned on: then only against an arrow.
goes_up(Start,Start) :- trouble(Start).
goes_up(Start,Node) :- arrives(Start,Node,tail), passes(Start,Node).
goes_up(Start,Node) :- arrives(Start,Node,head), conditioned(Node), not is_indicator(Node).
% An indicator on which the cases are picked, and which no weight frees from its parents, ties those together too.
goes_up(Start,Node) :- arrives(Start,Node,head), picked(Node), not weight(Node), not inside(Node).
goes_down(Start,Start) :- trouble(Start).
goes_down(Start,Node) :- arrives(Start,Node,_), passes(Start,Node), not is_indicator(Node).
arrives(Start,Parent,tail) :- goes_up(Start,Node), arrow(Parent,Node).
arrives(Start,Sibling,head) :- goes_up(Start,Node), confounded(Node,Sibling).
arrives(Start,Child,head) :- goes_down(Start,Node), arrow(Node,Child).

serves(Shadow,Start) :- arrives(Start,Shadow,_), passes(Start,Shadow), shadow(Shadow).
:- trouble(Start), not serves(_,Start).
:- shadow(Shadow), not serves(Shadow,_).

% A node on two paths needs the states of both their starts, which an indicator lacks. A variable that may be trouble
% itself could then need more states than its own shadow in turn.
narrow(Node) :- is_indicator(Node).
narrow(Variable) :- indicator(Variable,_), edge(Variable,Indicator), is_indicator(Indicator).
shared(Node) :- passes(_,Node), 2 { passes(Start,Node) }.
:- shared(Node), narrow(Node).

% Take a shadow of its own for each variable, a variable before an indicator, one that is always seen, and short paths.
on_path(Node) :- passes(_,Node).
far_on_path(Node) :- passes(Start,Node), not arrow(Node,Start), not arrow(Start,Node).
#heuristic shared(Node) : rank(_,Node,Rank). [7*tier+Rank,false]
#heuristic shadow(Indicator) : is_indicator(Indicator), rank(_,Indicator,Rank). [6*tier+Rank,false]
#heuristic shadow(Variable) : indicator(Variable,_), rank(_,Variable,Rank). [5*tier+Rank,false]
#heuristic far_on_path(Node) : rank(_,Node,Rank). [4*tier+Rank,false]
#heuristic on_path(Node) : rank(_,Node,Rank). [3*tier+Rank,false]
#heuristic shadow(Node) : rank(_,Node,Rank), not is_indicator(Node), not indicator(Node,_). [2*tier+Rank,false]

#show chosen(shadow,Node) : shadow(Node).
