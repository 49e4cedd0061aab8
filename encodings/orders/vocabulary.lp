% What users' constraints and preferences can see: the steps of the derivation at hand (docs/orders.md).
#defined does/2.  #defined acts_on/2.  #defined seeks/2.  #defined holds_at/2.  #defined leaves/3.  #defined towards/2.

step(S) :- taken(S), does(S,_).
action(S,Action) :- taken(S), does(S,Action).
touches(S,Node) :- taken(S), acts_on(S,Node).
works_on(S,Node) :- step(S), towards(S,Goal), seeks(Goal,Node).
pinned(S,Node) :- step(S), holds_at(S,Node).

% Steps are ordered within the work on one factor.
before(S,T) :- taken(S), way(S,Task), leaves(T,Task,_), taken(T).
before(S,U) :- before(S,T), way(T,Task), leaves(U,Task,_), taken(U).
