% Rule "shadow", for one stuck indicator: the aim. It runs beside trouble.lp and districts.lp, and holds only under a
% condition on the distribution.
%
% A shadow is a node that the aim's propensity does not mention, and that can be seen whatever the aim says. So the cases
% where the aim says "observed", weighted by that propensity, must give back the distribution of the shadows. That is a
% linear system for the weights. It can have one solution if each variable of the trouble has a path to a shadow.
#defined allowed/1.

candidate(Indicator) :- stuck(Indicator), weighted(_,Indicator).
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
node(Node) :- arrow(Node,_).
node(Node) :- arrow(_,Node).
node(Node) :- confounded(Node,_).
start(Variable) :- candidate(Indicator), edge(Variable,Indicator), indicator(Variable,_).
{ passes(Start,Node) : node(Node), not parent(Node) } :- trouble(Start), start(Start).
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
:- narrow(Node), 2 { passes(Start,Node) : start(Start) }.
shared :- node(Node), 2 { passes(Start,Node) : start(Start) }.

% Take a shadow of its own for each variable, a variable before an indicator, one that is always seen, and short paths.
#heuristic shared. [5,false]
#heuristic shadow(Indicator) : is_indicator(Indicator). [4,false]
#heuristic shadow(Variable) : indicator(Variable,_). [3,false]
#heuristic passes(Start,Node) : start(Start), node(Node), not arrow(Node,Start), not arrow(Start,Node). [2,false]
#heuristic passes(Start,Node) : start(Start), node(Node). [1,false]

#show chosen(shadow,Node) : shadow(Node).
