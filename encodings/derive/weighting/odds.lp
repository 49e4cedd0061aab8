% Rule "odds" at any size, for one stuck indicator: the aim. It runs beside trouble.lp.
%
% Weighting gives the distribution of the aim's parents where it says "observed", and that of its other parents at both
% its values. What is lacking is how its odds vary with the trouble. The data show that, if no unknown factor mentions
% both the aim and the trouble.
#defined coarse/1.

% It needs every case, at both values of the aim and with the same edges.
candidate(Indicator) :- knotted(Graph,Indicator),
    not assumes(Graph,selection), not assumes(Graph,dropout), not assumes(Graph,proxy_edges).

% A parent that is pinned where the odds are read must be pinned in the weighted cases too.
picked(Parent) :- aim(Aim), edge(Parent,Aim), pinned(Parent), not direct(Aim).

% ---- The cases from which the odds are read show the aim's parents, and as few other variables as will do.
is_variable(Node) :- edge(Node,_), not is_indicator(Node).
shown(Parent) :- aim(Aim), edge(Parent,Aim), is_variable(Parent).
{ shown(Variable) } :- is_variable(Variable).
#heuristic shown(Variable) : is_variable(Variable), rank(_,Variable,Rank). [2*tier+Rank,false]

% Their kernel holds the ancestors of what is shown, up to the nodes that are cut off from their parents.
met(Aim) :- aim(Aim).
met(Variable) :- shown(Variable).
met(Parent) :- present(Node), edge(Parent,Node).
present(Node) :- met(Node), not cut(Node), not coarse(Node).
summed(Variable) :- present(Variable), not shown(Variable), is_variable(Variable).

% ---- Dividing by a known factor cuts its node off. Every propensity that is not stuck is known.
{ cut(Indicator) } :- met(Indicator), is_indicator(Indicator), not stuck(Indicator).
% A variable's factor is known if the weights that it takes are.
{ cut(Variable) } :- shown(Variable), not confounded(Variable,_), not stuck(Weight) : offsets(Variable,Weight).
#heuristic cut(Indicator) : is_indicator(Indicator), rank(_,Indicator,Rank). [tier+Rank,false]
#heuristic cut(Variable) : is_variable(Variable), rank(_,Variable,Rank). [3*tier+Rank,false]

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
pinned(Indicator) :- met(Indicator), is_indicator(Indicator), not aim(Indicator), not feeds_aim(Indicator),
    not passing(Indicator).
pinned(Indicator) :- cut(Indicator), is_indicator(Indicator).
pinned(Indicator) :- held(Indicator).
pinned(Indicator) :- picked(Indicator), met(Indicator), not aim(Indicator).

% ---- A descendant of the aim whose propensity is known at both values of the aim need not be cut, nor its parents seen.
% Its c-component is rebuilt from the cases where the aim says "observed": there those parents can be seen.
under_aim(Indicator) :- aim(Aim), tainted(Aim,Indicator), Indicator != Aim.
may_rebuild(Indicator) :- under_aim(Indicator).
may_rebuild(Child) :- aim(Aim), edge(Aim,Child).
{ rebuilt(Indicator) } :- may_rebuild(Indicator), present(Indicator), not stuck(Indicator).
:- rebuilt(Indicator), pins(Indicator,Aim), aim(Aim).
#heuristic rebuilt(Indicator) : is_indicator(Indicator), rank(_,Indicator,Rank). [7*tier+Rank,false]
% With no parent summed, a cut does the same.
:- rebuilt(Indicator), not summed(Parent) : edge(Parent,Indicator).
pinned(Indicator) :- rebuilt(Indicator).

% The indicators that only lead to rebuilt ones can stay open, and be summed out once those are gone.
{ passing(Indicator) } :- under_aim(Indicator), present(Indicator), has_child(Indicator).
#heuristic passing(Indicator) : is_indicator(Indicator), rank(_,Indicator,Rank). [3*tier+Rank,false]
goes(Indicator) :- passing(Indicator).
goes(Indicator) :- rebuilt(Indicator).
:- passing(Indicator), pinned(Indicator).
:- passing(Indicator), edge(Indicator,Child), present(Child), not goes(Child).
:- passing(Indicator), pins(Child,Indicator), rebuilt(Child).

% Seeing those parents selects on further indicators, whose weights are lent to the rebuilding.
lent(Indicator) :- rebuilt(Indicator).
borrowed(Indicator) :- lent(Weight), needs(Weight,Indicator).
lent(Indicator) :- borrowed(Indicator), not met(Indicator).
lent(Indicator) :- borrowed(Indicator), passing(Indicator).
pinned(Indicator) :- borrowed(Indicator), met(Indicator), not aim(Indicator), not passing(Indicator).
:- lent(Weight), stuck(Weight).

% ---- The c-component of any other child of the aim is an unknown factor. It must not mention the trouble.
remains(Child) :- aim(Aim), edge(Aim,Child), present(Child), not goes(Child).
part(unknown,Child) :- remains(Child).
part(rebuilt,Indicator) :- rebuilt(Indicator).
part(Kind,Parent) :- part(Kind,Node), edge(Parent,Node), summed(Parent).
part(Kind,Child) :- part(Kind,Variable), summed(Variable), edge(Variable,Child), present(Child).
part(Kind,Sibling) :- part(Kind,Node), confounded(Node,Sibling), present(Sibling).
:- trouble(Variable), part(unknown,Variable).
:- trouble(Variable), part(unknown,Child), edge(Variable,Child).
:- part(rebuilt,Node), part(unknown,Node).
:- part(rebuilt,Indicator), passing(Indicator).

% ---- If every child of the aim is cut off, the cases show its propensity directly, and no odds are needed.
% For the shortest formula, the heuristics avoid rebuilding above all, then the odds, then coarse weights.
direct(Aim) :- aim(Aim), not remains(Child) : edge(Aim,Child).
reads_directly(Graph) :- direct(Aim), weighted(Graph,Aim).
#heuristic reads_directly(Graph) : blocked(Graph). [6*tier,true]

#show chosen(direct,Aim) : direct(Aim).  #show chosen(passing,Node) : passing(Node).
#show chosen(pinned,Node) : pinned(Node).  #show chosen(cut,Node) : cut(Node).
#show chosen(shown,Node) : shown(Node).  #show chosen(shown,Node) : met(Node), is_indicator(Node).
#show chosen(rebuilt,Node) : rebuilt(Node).  #show chosen(lent,Node) : lent(Node).
#show chosen(reads(Variable),Node) : cut(Variable), reads(Variable,Node).
#show chosen(offsets(Variable),Node) : cut(Variable), offsets(Variable,Node).
