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
picked(R) :- aim(K), edge(R,K), indicator(_,R).
picked(J) :- weight(J).
picked(R) :- weight(J), needs(J,R).
rises(R) :- picked(R), past(R).
rises(I) :- rises(J), not fringe(J), edge(I,J), past(I).
weight(J) :- rises(J), fringe(J).
weight(J) :- picked(J), inside(J), not aim(J).
:- weight(J), stuck(J).

% ---- The cases from which the odds are read: as few variables as will do, and all their ancestors' indicators.
is_indicator(R) :- indicator(_,R).
present(K) :- aim(K).
present(X) :- shown(X).
present(R) :- shown(X), indicator(X,R).
present(Parent) :- present(Node), edge(Parent,Node).
shown(X) :- aim(K), edge(X,K), not is_indicator(X).
{ shown(X) } :- edge(X,_), not is_indicator(X).
:- shown(X), indicator(X,K), aim(K).
#heuristic shown(X) : edge(X,_), not is_indicator(X). [1,false]
summed(X) :- present(X), not shown(X), not is_indicator(X).

% A child of K is divided out if its propensity is known at both values of K. Else its c-component is in doubt.
unclear(J) :- aim(K), edge(K,J), present(J), needs(J,K).
unclear(J) :- aim(K), edge(K,J), present(J), stuck(J).
unclear(J) :- aim(K), edge(K,J), present(J), edge(X,J), summed(X).
divisor(J) :- aim(K), edge(K,J), present(J), not unclear(J).
doubt(J) :- unclear(J).
doubt(X) :- doubt(Node), edge(X,Node), summed(X).
doubt(Node) :- doubt(X), summed(X), edge(X,Node), present(Node).
doubt(B) :- doubt(A), confounded(A,B), present(B).
:- trouble(Y), doubt(Y).
:- trouble(Y), doubt(Node), edge(Y,Node).

#show odds(aim,K) : aim(K).  #show odds(trouble,Y) : trouble(Y).  #show odds(inside,J) : inside(J).
#show odds(picked,R) : picked(R).  #show odds(weight,J) : weight(J).  #show odds(divisor,J) : divisor(J).
#show odds(shown,X) : shown(X).  #show odds(shown,R) : present(R), is_indicator(R).
