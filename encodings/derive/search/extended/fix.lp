% Rule "fix": take one node out of its c-component (D, H), dividing by K(D, H) / K(D - node, H).

fixing(T) :- dividing(T).
fixes(T,Part,Node) :- fixable(T,Part,Node), blocking(T,Node), effort(T,1).
fixes(T,Part,Node) :- fixable(T,Part,Node), dividing(T), not goal(T,Node), effort(T,3).

listed(T,Part) :- fixes(T,Part,_).
move(T,fix(Node),next(reduce),(fix(minus(nodes,node(Node)),hidden,plus(pins,borrowed)),)) :- fixes(T,_,Node).
needs(T,fix(Node),goal(ratio,part(Part),hidden,node(Node))) :- fixes(T,Part,Node).
