% What shadows.lp needs of an aim at the least. It makes no choice, so many graphs can share it, and most end here.
% It runs beside fixed_point.lp and districts.lp.

troubled(Aim) :- stuck(Aim), edge(Variable,Aim), indicator(Variable,_).

% A shadow is joined to the aim by some path, and is neither its parent, its descendant nor its own variable.
joined(Aim,Aim) :- troubled(Aim).
joined(Aim,Parent) :- joined(Aim,Node), arrow(Parent,Node).
joined(Aim,Child) :- joined(Aim,Node), arrow(Node,Child).
joined(Aim,Sibling) :- joined(Aim,Node), confounded(Node,Sibling).
under(Aim,Aim) :- troubled(Aim).
under(Aim,Child) :- under(Aim,Node), edge(Node,Child).
may_have_shadow(Aim) :- joined(Aim,Node), not edge(Node,Aim), not under(Aim,Node), not indicator(Node,Aim).

#show may_have_shadow/1.
