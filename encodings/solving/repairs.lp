% Sets of edges that might make a query recoverable if they were removed.
#defined blames/2.  #defined tried/2.  #defined tried_without/2.

Size { removed(Edge) : removable(Edge) } Size :- size(Size).

% A witness stands until one of its edges goes.
broken(Witness) :- blames(Witness,Edge), removed(Edge).
:- blames(Witness,_), not broken(Witness).

% No set is tried twice.
:- tried(Trial,Size), size(Size), removed(Edge) : tried_without(Trial,Edge).

#show removed/1.
