% C-components (Lemma 1, Eq. 12) of each kernel K for which split(K) holds.
% component(K,Part,Node): Part, the lowest node of a c-component, is its name.
#defined split/1.

% A hidden node is a latent, so it joins its children.
link(K,A,B) :- split(K), confounded(A,B), in(K,A), in(K,B).
link(K,A,B;K,B,A) :- split(K), hidden(K,A), edge(A,B), in(K,B).

% Spreading only from local minima, and only upwards, keeps a long component far from quadratic.
has_lower_link(K,A) :- link(K,A,B), B < A.
spreads(K,A,A) :- split(K), in(K,A), not has_lower_link(K,A).
spreads(K,Start,B) :- spreads(K,Start,A), link(K,A,B), B > Start.
undercut(K,Start) :- spreads(K,Start,A), link(K,A,B), B < Start.

component(K,Part,Node) :- spreads(K,Part,Node), not undercut(K,Part).
part(K,Part) :- component(K,Part,Part).
