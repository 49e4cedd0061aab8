% Colluding paths (Nabi, Bhattacharya and Shpitser 2020). X is joined to its indicator by an edge or
% a path of colliders exactly when one c-component has both in its scope.
#defined tests_collusion/1.

split(K) :- tests_collusion(K).
mentions(K,Part,Node) :- tests_collusion(K), component(K,Part,Node).
mentions(K,Part,Parent) :- tests_collusion(K), component(K,Part,Node), edge(Parent,Node).
colludes(K,X) :- mentions(K,Part,X), not hidden(K,X), indicator(X,R), mentions(K,Part,R).
