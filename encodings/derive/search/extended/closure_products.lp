% Rule "multiply" in the closure: a task's kernel times a prime P that it has not met yet.
#defined prime_node/2.  #defined prime_hidden/2.  #defined prime_pinned/2.  #defined has_met/2.

% A product serves a sum over a node that both mention, ...
candidate(T,P) :- has_met(T,Met), in(T,Node), not hidden(T,Node), not pin(T,Node),
    edge(Node,Child), not in(T,Child), prime_node(P,Child), P >= Met.
% ... the ratio of a query with several outcomes, ...
holds_outcome(T) :- has_met(T,_), over(T,G), outcome(G,Y), in(T,Y), not hidden(T,Y), conditional(G).
conditional(G) :- given(G,_).
candidate(T,P) :- holds_outcome(T), has_met(T,Met), over(T,G), outcome(G,Y), not in(T,Y),
    prime_node(P,Y), not prime_hidden(P,Y), P >= Met.
% ... or a division by a union that straddles the two, which needs a pin in each.
candidate(T,P) :- has_met(T,Met), pin(T,Pin), in(T,Pin), over(T,G), prime_pinned(G,P), P >= Met.

% The factors share no node, no bidirected edge, and no edge out of a hidden node.
adjoins(T,Node) :- has_met(T,_), in(T,Node).
adjoins(T,B) :- has_met(T,_), in(T,A), confounded(A,B).
adjoins(T,B) :- has_met(T,_), hidden(T,A), edge(A,B).
parent(T,A) :- has_met(T,_), in(T,B), edge(A,B).
clash(T,P) :- candidate(T,P), prime_node(P,Node), adjoins(T,Node).
clash(T,P) :- candidate(T,P), prime_hidden(P,Node), parent(T,Node).

multiplies(T,P) :- candidate(T,P), not clash(T,P).
move(T,multiply(P),next(product),
     (multiply(plus(nodes,prime(P)),plus(hidden,prime_hidden(P)),plus(pins,borrowed)),)) :- multiplies(T,P).
awaits(T,multiply(P),goal(factor,prime(P),prime_hidden(P),empty)) :- multiplies(T,P).
