% The propensity of an indicator K is P(K = observed | its parents). To read it one selects the cases in which
% K's partly observed parents are seen. That is harmless unless a selected indicator descends from K. Weighting
% by the propensity of J cuts the edges into J, but selects on what J needs in turn. After Guo and Nabi (2026).
% Everything about K rests only on K's descendants, so there is one answer set.
#defined follows/2.  #defined found/1.  #defined found_at/2.  #defined by_districts/0.

own(K,R) :- edge(X,K), indicator(X,R).
% Under dropout a later indicator varies only where the earlier ones say "observed".
own(K,Earlier) :- follows(K,Earlier).
own(K,Earlier) :- edge(R,K), follows(R,Earlier).
own(K,Earlier) :- own(K,R), follows(R,Earlier).

needs(J,R) :- own(J,R).
needs(J,R) :- pins(J,R).

% The descendants of K that weighting cannot cut off from it. Only an indicator that has one can be stuck by them.
has_child(K) :- indicator(_,K), edge(K,_).
tainted(K,K) :- has_child(K), not found(K).
tainted(K,J) :- tainted(K,I), edge(I,J), stuck(J).
tainted(K,J) :- tainted(K,I), edge(I,J), needs(J,R), tainted(K,R).

stuck(K) :- own(K,R), tainted(K,R).
stuck(K) :- own(K,K), not found(K).
% With a latent parent an indicator has no propensity of its own. districts.lp gives it one.
stuck(K) :- indicator(_,K), confounded(K,_), not by_districts.

frontier(K,J) :- tainted(K,I), edge(I,J), not tainted(K,J), not stuck(K).
beyond(K,J) :- frontier(K,J).
beyond(K,J) :- beyond(K,I), edge(I,J), not tainted(K,J).

% Walk up from each selected descendant, and weight by the first node of the frontier on the way.
climbs(K,R) :- selected(K,R), beyond(K,R).
climbs(K,I) :- climbs(K,J), not frontier(K,J), edge(I,J), beyond(K,I).
weights(K,J) :- climbs(K,J), frontier(K,J).

selected(K,R) :- own(K,R), not found(K).
selected(K,J) :- weights(K,J).
selected(K,R) :- weights(K,J), needs(J,R).

% The propensity is known only where these parents say "observed". `found` ones come from a knot.
pins(K,R) :- selected(K,R), edge(R,K).
pins(K,R) :- found_at(K,R).
