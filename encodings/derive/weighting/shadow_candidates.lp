% Which rule is worth trying next in the search for shadows. It makes no choice, so many graphs can share it, and most end
% here. It runs beside fixed_point.lp and districts.lp.
#defined shadowed/1.  #defined abridged/1.

% ---- What shadows.lp needs of an aim at the least.
troubled(Aim) :- stuck(Aim), edge(Variable,Aim), indicator(Variable,_).

% A shadow is joined to the aim by some path, and is neither its parent, its descendant nor its own variable. Nor is it an
% indicator on which the cases are picked.
joined(Aim,Aim) :- troubled(Aim).
% A graph that comes without some edges among its variables may have any of them.
joined(Aim,Variable) :- troubled(Aim), weighted(Graph,Aim), abridged(Graph), outcome(Graph,Variable).
joined(Aim,Parent) :- joined(Aim,Node), arrow(Parent,Node).
joined(Aim,Child) :- joined(Aim,Node), arrow(Node,Child).
joined(Aim,Sibling) :- joined(Aim,Node), confounded(Node,Sibling).
under(Aim,Aim) :- troubled(Aim).
under(Aim,Child) :- under(Aim,Node), edge(Node,Child).
apart(Aim,Node) :- joined(Aim,Node), not edge(Node,Aim), not under(Aim,Node), not indicator(Node,Aim), not own(Aim,Node).
may_have_shadow(Aim) :- apart(Aim,_).

% Weighting must cut a shadow's indicator off from the aim, and must fail to do so for one of the aim's parents. Both can
% change as other propensities are found.
spoilt(Aim,Variable) :- tainted(Aim,Indicator), indicator(Variable,Indicator).
spoilt(Aim,Variable) :- troubled(Aim), indicator(Variable,Aim).
try_shadows(Graph,Aim) :- weighted(Graph,Aim), apart(Aim,Node), not spoilt(Aim,Node), spoilt(Aim,Parent), edge(Parent,Aim).

% ---- If the odds gave the only propensity that is lacking, the query would have been derived.
try_odds(Graph,Aim) :- knotted(Graph,Aim), weighted(Graph,Other), stuck(Other), Other != Aim.
try_odds(Graph,Aim) :- knotted(Graph,Aim), edge(Other,Aim), stuck(Other).
try_odds(Graph,Aim) :- knotted(Graph,Aim), weighted(Graph,Other), shadowed(Other).

% ---- A propensity that is known only where a stuck indicator says "observed" seldom helps to untie that one.
pinned_at_stuck(Indicator) :- shadowed(Indicator), found_at(Indicator,Pin), stuck(Pin).

#show may_have_shadow/1.  #show try_shadows/2.  #show try_odds/2.  #show pinned_at_stuck/1.
