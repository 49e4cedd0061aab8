% A node can be fixed if it is not hidden, has no child in its c-component, and is not the only
% visible node there: fixing that one would be plain division.
#defined fixing/1.

has_child_in_part(T,Node) :- fixing(T), component(T,Part,Node), edge(Node,Child), component(T,Part,Child).
first_visible(T,Part,First) :- fixing(T), part(T,Part),
    First = #min { Node : component(T,Part,Node), not hidden(T,Node) }.
crowded(T,Part) :- first_visible(T,Part,First), component(T,Part,Node), Node > First, not hidden(T,Node).
fixable(T,Part,Node) :- crowded(T,Part), component(T,Part,Node), not hidden(T,Node), not has_child_in_part(T,Node).
