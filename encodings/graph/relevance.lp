% The nodes that can matter to a goal: its ancestors, their indicators, and so on.
% Summing out all others maps any derivation of the goal to one that stays among these.
#defined narrows/1.

relevant(T,Node) :- narrows(T), goal(T,Node).
relevant(T,Parent) :- relevant(T,Node), over(T,G), edge(G,Parent,Node).
relevant(T,R) :- relevant(T,X), over(T,G), indicator(G,X,R).
member(T,relevant,Node) :- relevant(T,Node).
