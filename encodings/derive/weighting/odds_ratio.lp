% The odds ratio of two variables survives any selection that does not mention both: factors in only one cancel.
% It runs beside fixed_point.lp. A sample is the cases in which the query's variables are seen, either as they are or
% weighted by every propensity that can be had.
#defined selection/2.

sample(G,plain(G);G,weighted(G)) :- query_is(G,odds_ratio).
requires(Sample,R) :- sample(G,Sample), wants(G,X), indicator(X,R).
requires(Sample,S) :- sample(G,Sample), selection(G,S).
requires(Sample,Earlier) :- requires(Sample,R), follows(R,Earlier).
requires(Sample,R) :- lifts(Sample,J), needs(J,R).
lifts(weighted(G),R) :- requires(weighted(G),R), indicator(_,R), not stuck(R).

% The sample's kernel holds the query's variables, the indicators that still select, and their ancestors.
selects_on(Sample,R) :- requires(Sample,R), not lifts(Sample,R).
shown(Sample,X) :- sample(G,Sample), wants(G,X).
shown(Sample,R) :- selects_on(Sample,R).
present(Sample,Node) :- shown(Sample,Node).
present(Sample,Parent) :- present(Sample,Node), edge(Parent,Node), not lifts(Sample,Parent).
summed(Sample,Node) :- present(Sample,Node), not shown(Sample,Node).

% The c-component of an indicator that selects is an unknown factor. With no data at all, so is that of each variable.
distorts(Sample,R,R) :- selects_on(Sample,R).
shown(no_data(G),X) :- query_is(G,odds_ratio), wants(G,X).
distorts(no_data(G),X,X) :- shown(no_data(G),X).
distorts(Sample,R,B) :- distorts(Sample,R,A), confounded(A,B), present(Sample,B).
distorts(Sample,R,Parent) :- distorts(Sample,R,Node), edge(Parent,Node), summed(Sample,Parent).
distorts(Sample,R,Child) :- distorts(Sample,R,Node), summed(Sample,Node), edge(Node,Child), present(Sample,Child).
touches(Sample,R,Node) :- distorts(Sample,R,Node).
touches(Sample,R,Parent) :- distorts(Sample,R,Node), edge(Parent,Node).
biased(Sample) :- sample(G,Sample), selects_on(Sample,R), touches(Sample,R,X) : outcome(G,X).

% If no factor at all mentions both, they are independent given the conditions, and their odds ratio is 1.
dependent(G) :- shown(no_data(G),Node), touches(no_data(G),Node,X) : outcome(G,X).
#show independent(G,X) : query_is(G,odds_ratio), not dependent(G), outcome(G,X).

serves(G,plain(G)) :- query_is(G,odds_ratio), not biased(plain(G)).
serves(G,weighted(G)) :- biased(plain(G)), not biased(weighted(G)).

#show ratio_from(G,Node) : serves(G,Sample), shown(Sample,Node).
#show ratio_from(G,R) : serves(G,Sample), lifts(Sample,R).
#show lifted(G,R) : serves(G,Sample), lifts(Sample,R).
