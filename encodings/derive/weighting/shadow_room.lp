% A variable that hides itself can be recovered only by a shadow for its indicator. That is a variable which the propensity
% does not mention, or the indicator of one. Any part of a graph shows some of what it mentions, with no fixed point and
% whatever the order of districts.lp. So each Graph here is only the surroundings of one indicator.
#defined variables/2.

hides(Graph,Indicator) :- outcome(Graph,Variable), indicator(Variable,Indicator), edge(Variable,Indicator).
hides(Graph,Indicator) :- outcome(Graph,Variable), indicator(Variable,Indicator), confounded(Variable,Indicator).

district(Indicator,Indicator) :- hides(_,Indicator).
district(Indicator,Sibling) :- district(Indicator,Node), confounded(Node,Sibling).
mentions(Indicator,Node) :- district(Indicator,Node), Node != Indicator.
mentions(Indicator,Parent) :- district(Indicator,Node), edge(Parent,Node).

no_room(Graph) :- hides(Graph,Indicator), variables(Graph,Count), Count <= #count { Node : mentions(Indicator,Node) }.

#show no_room/1.
