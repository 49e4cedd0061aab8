% Weighting where indicators have latent parents. It runs beside fixed_point.lp, and reads the edges as arrow/2.
%
% Put the nodes in a topological order, variables first. The district of an indicator is its c-component among itself
% and the earlier nodes. Given the rest of that district and the district's parents, it is independent of all other
% earlier nodes. So those serve as its parents, and the district's ratio as its propensity. To weight by it is to "fix".
#defined arrow/2.
by_districts.
tangled(K) :- indicator(_,K), confounded(K,_).

% ---- The order. The indicator of X comes, if it can, before one that would bring X into its district.
linked(K,K) :- tangled(K).
linked(K,B) :- linked(K,A), confounded(A,B).
beside(K,K) :- tangled(K).
beside(K,B) :- beside(K,A), confounded(A,B), not tangled(B).
prefers(R,K) :- beside(K,X), indicator(X,R), linked(K,R), R != K.
prefers(R,K) :- beside(K,Node), arrow(X,Node), indicator(X,R), linked(K,R), R != K.

might_lead(K,K) :- tangled(K).
might_lead(K,B) :- might_lead(K,A), arrow(A,B).
might_lead(K,B) :- might_lead(K,A), prefers(A,B).
leads(K,K) :- tangled(K).
leads(K,B) :- leads(K,A), arrow(A,B).
leads(K,B) :- leads(K,A), prefers(A,B), not might_lead(B,A).
place(K,(Count,K)) :- tangled(K), Count = #count { Earlier : leads(Earlier,K) }.
later(K,J) :- linked(K,J), place(K,Early), place(J,Late), Early < Late.

% ---- The districts.
district(K,K) :- tangled(K).
district(K,B) :- district(K,A), confounded(A,B), not later(K,B).
edge(A,B) :- arrow(A,B).
edge(Node,K) :- district(K,Node), Node != K.
edge(Parent,K) :- district(K,Node), arrow(Parent,Node).

% An indicator can be fixed only after the later ones that join its district.
after(K,Later) :- district(Later,K), tangled(K), K != Later.
needs(K,Later) :- after(K,Later).
needs(K,R) :- after(K,Later), needs(Later,R).
stuck(K) :- after(K,Later), stuck(Later).
weights(I,Later) :- weights(I,K), after(K,Later).

#show district/2.
