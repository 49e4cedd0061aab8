% Rule "odds" at any size, for one stuck indicator: the aim. It runs beside trouble.lp.
%
% Weighting gives the distribution of the aim's parents where it says "observed", and that of its other parents at both
% its values. What is lacking is how its odds vary with the trouble. The data show that, if no unknown factor mentions
% both the aim and the trouble.
candidate(Indicator) :- stuck(Indicator), weighted(_,Indicator), not confounded(Indicator,_), not own(Indicator,Indicator).

% A parent that is pinned where the odds are read must be pinned in the weighted cases too.
picked(Parent) :- aim(Aim), edge(Parent,Aim), pinned(Parent).

% ---- The cases from which the odds are read show the aim's parents, and as few other variables as will do.
is_variable(Node) :- edge(Node,_), not is_indicator(Node).
shown(Parent) :- aim(Aim), edge(Parent,Aim), is_variable(Parent).
{ shown(Variable) } :- is_variable(Variable).
#heuristic shown(Variable) : is_variable(Variable), rank(Variable,Rank). [2*tier+Rank,false]

% Their kernel holds the ancestors of what is shown, up to the nodes that are cut off from their parents.
met(Aim) :- aim(Aim).
met(Variable) :- shown(Variable).
met(Parent) :- present(Node), edge(Parent,Node).
present(Node) :- met(Node), not cut(Node).
summed(Variable) :- present(Variable), not shown(Variable), is_variable(Variable).

% ---- Dividing by a known factor cuts its node off. Every propensity that is not stuck is known.
{ cut(Indicator) } :- met(Indicator), is_indicator(Indicator), not stuck(Indicator).
% A variable's factor is known if the weights that it takes are.
{ cut(Variable) } :- shown(Variable), not confounded(Variable,_), not stuck(Weight) : offsets(Variable,Weight).
#heuristic cut(Indicator) : is_indicator(Indicator), rank(Indicator,Rank). [tier+Rank,false]
#heuristic cut(Variable) : is_variable(Variable), rank(Variable,Rank). [3*tier+Rank,false]

% That factor is read where the variable and its parents are seen, with weights for the indicators that descend from it.
reads(Variable,Indicator) :- is_variable(Variable), indicator(Variable,Indicator).
reads(Variable,Indicator) :- is_variable(Variable), edge(Parent,Variable), indicator(Parent,Indicator).
reads(Variable,Indicator) :- offsets(Variable,Weight), needs(Weight,Indicator).
offsets(Variable,Indicator) :- reads(Variable,Indicator), below(Variable,Indicator).
below(Variable,Child) :- is_variable(Variable), edge(Variable,Child).
below(Variable,Child) :- below(Variable,Node), edge(Node,Child).

% ---- What is shown must be seen, and so must the parents of a cut node, although they can be summed afterwards.
seen(Variable) :- shown(Variable).
seen(Parent) :- cut(Node), edge(Parent,Node), is_variable(Parent).
held(Indicator) :- seen(Variable), indicator(Variable,Indicator).
held(Indicator) :- cut(Weight), is_indicator(Weight), needs(Weight,Indicator).
met(Indicator) :- held(Indicator).
% The odds need both values of the aim.
:- held(Aim), aim(Aim).

% Other indicators are pinned too, except for a parent of the aim: a propensity known at both values may free it in turn.
feeds_aim(Parent) :- aim(Aim), edge(Parent,Aim).
pinned(Indicator) :- met(Indicator), is_indicator(Indicator), not aim(Indicator), not feeds_aim(Indicator).
pinned(Indicator) :- cut(Indicator), is_indicator(Indicator).
pinned(Indicator) :- held(Indicator).
pinned(Indicator) :- picked(Indicator), met(Indicator), not aim(Indicator).

% ---- A child of the aim whose propensity is known at both values of the aim need not be cut, nor its parents seen.
% Its c-component is rebuilt from the cases where the aim says "observed": there those parents can be seen.
{ rebuilt(Child) } :- aim(Aim), edge(Aim,Child), present(Child), not stuck(Child), not pins(Child,Aim).
#heuristic rebuilt(Indicator) : is_indicator(Indicator), rank(Indicator,Rank). [4*tier+Rank,false]
:- rebuilt(Child), unknown(Child).
% With no parent summed, a cut does the same.
:- rebuilt(Child), not summed(Parent) : edge(Parent,Child).
pinned(Child) :- rebuilt(Child).

% Seeing those parents selects on further indicators, whose weights are lent to the rebuilding.
lent(Child) :- rebuilt(Child).
borrowed(Indicator) :- lent(Weight), needs(Weight,Indicator).
lent(Indicator) :- borrowed(Indicator), not met(Indicator).
pinned(Indicator) :- borrowed(Indicator), met(Indicator), not aim(Indicator).
:- lent(Weight), stuck(Weight).

% ---- The c-component of any other child of the aim is an unknown factor. It must not mention the trouble.
unknown(Child) :- aim(Aim), edge(Aim,Child), present(Child), not rebuilt(Child).
unknown(Parent) :- unknown(Node), edge(Parent,Node), summed(Parent).
unknown(Child) :- unknown(Variable), summed(Variable), edge(Variable,Child), present(Child).
unknown(Sibling) :- unknown(Node), confounded(Node,Sibling), present(Sibling).
:- trouble(Variable), unknown(Variable).
:- trouble(Variable), unknown(Child), edge(Variable,Child).

#show chosen(pinned,Node) : pinned(Node).  #show chosen(seen,Node) : seen(Node).  #show chosen(cut,Node) : cut(Node).
#show chosen(shown,Node) : shown(Node).  #show chosen(shown,Node) : met(Node), is_indicator(Node).
#show chosen(rebuilt,Node) : rebuilt(Node).  #show chosen(lent,Node) : lent(Node).
#show chosen(reads(Variable),Node) : cut(Variable), reads(Variable,Node).
#show chosen(offsets(Variable),Node) : cut(Variable), offsets(Variable,Node).
