% Ancestors, taken within a kernel's nodes. A node is its own ancestor.
% "not not" makes the grounder test a parent, where it would otherwise try every node of the kernel.

pin_ancestor(K,Node) :- pin(K,Node), in(K,Node).
pin_ancestor(K,Parent) :- pin_ancestor(K,Node), edge(Parent,Node), not not in(K,Parent).

goal_ancestor(K,Node) :- goal(K,Node), in(K,Node).
goal_ancestor(K,Parent) :- goal_ancestor(K,Node), edge(Parent,Node), not not in(K,Parent).
