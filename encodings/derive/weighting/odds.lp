% Rule "odds" at any size, for one stuck indicator K. It runs beside fixed_point.lp, with --heuristic=Domain.
%
% The trouble lies with the parents Y of K whose own indicators are tainted. Weighting gives the distribution of K's
% parents where K says "observed", and that of its other parents at both values of K. What is lacking is how the odds
% of K vary with Y. The data show that, if no unknown factor mentions both K and Y.
1 { aim(K) : stuck(K), weighted(_,K), not confounded(K,_), not own(K,K) } 1.
inside(J) :- aim(K), tainted(K,J).
trouble(Y) :- aim(K), edge(Y,K), indicator(Y,R), inside(R).
:- not trouble(_).

% ---- The weights, as in the fixed point, but where K says "observed" its tainted descendants can be weighted too.
fringe(J) :- inside(I), edge(I,J), not inside(J).
past(J) :- fringe(J).
past(J) :- past(I), edge(I,J), not inside(J).
picked(R) :- aim(K), own(K,R).
picked(R) :- aim(K), edge(R,K), pinned(R).
picked(J) :- weight(J).
picked(R) :- weight(J), needs(J,R).
rises(R) :- picked(R), past(R).
rises(I) :- rises(J), not fringe(J), edge(I,J), past(I).
weight(J) :- rises(J), fringe(J).
weight(J) :- picked(J), inside(J), not aim(J).
:- weight(J), stuck(J).

% ---- The cases from which the odds are read: as few variables as will do, and all their ancestors.
is_indicator(R) :- indicator(_,R).
is_variable(X) :- edge(X,_), not is_indicator(X).

shown(X) :- aim(K), edge(X,K), is_variable(X).
{ shown(X) } :- is_variable(X).
met(K) :- aim(K).
met(X) :- shown(X).
met(Parent) :- present(Node), edge(Parent,Node).
present(Node) :- met(Node), not cut(Node).
summed(X) :- present(X), not shown(X), is_variable(X).

% Dividing by a known factor cuts its node off from its parents, which must be seen for that but can then be summed.
{ cut(J) } :- met(J), is_indicator(J), not stuck(J).
{ cut(X) } :- shown(X), not confounded(X,_), not stuck(R) : offsets(X,R).

% A variable's factor is read where it and its parents are seen, with weights for the indicators that descend from it.
below(X,Child) :- is_variable(X), edge(X,Child).
below(X,Child) :- below(X,Node), edge(Node,Child).
reads(X,R) :- is_variable(X), indicator(X,R).
reads(X,R) :- is_variable(X), edge(Parent,X), indicator(Parent,R).
reads(X,R) :- offsets(X,J), needs(J,R).
offsets(X,R) :- reads(X,R), below(X,R).

seen(X) :- shown(X).
seen(Parent) :- cut(Node), edge(Parent,Node), is_variable(Parent).
held(R) :- seen(X), indicator(X,R).
held(R) :- cut(J), is_indicator(J), needs(J,R).
met(R) :- held(R).
:- held(K), aim(K).
#heuristic shown(X) : is_variable(X). [1,false]
#heuristic cut(Node) : edge(Node,_). [1,false]
#heuristic cut(J) : is_indicator(J). [1,false]

% Other indicators are held too, except for a parent of K: a propensity known at both its values may untie it in turn.
pinned(R) :- met(R), is_indicator(R), aim(K), R != K, not edge(R,K).
pinned(R) :- cut(R), is_indicator(R).
pinned(R) :- held(R).
pinned(R) :- picked(R), met(R), not aim(R).

% ---- A child of K whose propensity is known at both values of K need not be cut, nor its parents seen. Its c-component
% is rebuilt from the cases where K says "observed": there they can be seen, with weights for the indicators that takes.
{ rebuilt(J) } :- aim(K), edge(K,J), present(J), not stuck(J), not pins(J,K).
#heuristic rebuilt(J) : is_indicator(J). [1,false]
:- rebuilt(J), doubt(J).
:- rebuilt(J), not summed(X) : edge(X,J).
lent(J) :- rebuilt(J).
borrowed(R) :- lent(J), needs(J,R).
lent(R) :- borrowed(R), not met(R).
:- lent(R), stuck(R).
pinned(R) :- borrowed(R), met(R), not aim(R).
pinned(J) :- rebuilt(J).

% ---- The c-component of any other child of K that is not cut is an unknown factor. It must not mention the trouble.
doubt(J) :- aim(K), edge(K,J), present(J), not rebuilt(J).
doubt(X) :- doubt(Node), edge(X,Node), summed(X).
doubt(Node) :- doubt(X), summed(X), edge(X,Node), present(Node).
doubt(B) :- doubt(A), confounded(A,B), present(B).
:- trouble(Y), doubt(Y).
:- trouble(Y), doubt(Node), edge(Y,Node).

#show odds(aim,K) : aim(K).  #show odds(trouble,Y) : trouble(Y).  #show odds(inside,J) : inside(J).
#show odds(picked,R) : picked(R).  #show odds(weight,J) : weight(J).  #show odds(pinned,R) : pinned(R).
#show odds(shown,X) : shown(X).  #show odds(shown,R) : met(R), is_indicator(R).  #show odds(seen,X) : seen(X).
#show odds(cut,Node) : cut(Node).  #show odds(reads(X),R) : cut(X), reads(X,R).
#show odds(rebuilt,J) : rebuilt(J).  #show odds(lent,J) : lent(J).
#show odds(offsets(X),R) : cut(X), offsets(X,R).
