% Weighting where indicators have latent parents. It runs beside fixed_point.lp.
%
% Take the nodes in their order. The district of an indicator is its c-component among itself and the earlier nodes.
% Given the rest of that district and the district's parents, it is independent of all other earlier nodes. So those
% serve as its parents, and the district's ratio as its propensity. Weighting by that is the rule "fix".
by_districts.

district(K,K) :- indicator(_,K), confounded(K,_).
district(K,B) :- district(K,A), confounded(A,B), B < K.
edge(Node,K) :- district(K,Node), Node != K.
edge(Parent,K) :- district(K,Node), Node != K, edge(Parent,Node).

% An indicator can be fixed only after the later ones that join its district.
after(K,Later) :- district(Later,K), indicator(_,K), K != Later.
needs(K,Later) :- after(K,Later).
needs(K,R) :- after(K,Later), needs(Later,R).
stuck(K) :- after(K,Later), stuck(Later).
weights(I,Later) :- weights(I,K), after(K,Later).

#show district/2.
