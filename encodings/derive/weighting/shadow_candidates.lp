% What shadows.lp needs at the least. It makes no choice, so many graphs can share it, and most end here.
% It runs beside fixed_point.lp and districts.lp.
#defined source_names/2.

troubled(Graph,Aim) :- weighted(Graph,Aim), stuck(Aim), edge(Variable,Aim), indicator(Variable,_).

% A shadow is joined to the aim by some path, and is neither its parent, its descendant nor its own variable.
joined(Aim,Aim) :- troubled(_,Aim).
joined(Aim,Parent) :- joined(Aim,Node), arrow(Parent,Node).
joined(Aim,Child) :- joined(Aim,Node), arrow(Node,Child).
joined(Aim,Sibling) :- joined(Aim,Node), confounded(Node,Sibling).
under(Aim,Aim) :- troubled(_,Aim).
under(Aim,Child) :- under(Aim,Node), edge(Node,Child).
has_candidate(Aim) :- joined(Aim,Node), not edge(Node,Aim), not under(Aim,Node), not indicator(Node,Aim).

% For the joint, a value that hides itself needs a shadow of its own, unless a further source tells of it.
hopeless(Graph) :- asks_joint(Graph), troubled(Graph,Aim), own(Aim,Aim), not has_candidate(Aim), not source_names(Graph,_).
may_have_shadow(Graph) :- troubled(Graph,Aim), has_candidate(Aim), not hopeless(Graph).

#show may_have_shadow/1.
