% Ancestors, taken within a kernel's nodes. A node is its own ancestor.

pin_ancestor(K,Node) :- pin(K,Node), in(K,Node).
pin_ancestor(K,Parent) :- pin_ancestor(K,Node), edge(Parent,Node), in(K,Parent).

goal_ancestor(K,Node) :- goal(K,Node), in(K,Node).
goal_ancestor(K,Parent) :- goal_ancestor(K,Node), edge(Parent,Node), in(K,Parent).
