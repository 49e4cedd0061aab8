% The nodes that can matter to a goal: its ancestors, their indicators, and so on.
% Summing out all others maps any derivation of the goal to one that stays among these.
#defined narrows/1.

relevant(T,Node) :- narrows(T), goal(T,Node).
relevant(T,Parent) :- relevant(T,Node), edge(Parent,Node).
relevant(T,R) :- relevant(T,X), indicator(X,R).
member(T,relevant,Node) :- relevant(T,Node).
