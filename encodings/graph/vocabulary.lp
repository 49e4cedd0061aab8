% The facts that the encodings read and the atoms that Python reads back.
% docs/encodings.md explains each. K is a kernel; a task T is the kernel that it stands on.

% A graph G and its query. No two graphs of one program share a node number, so edges need not name
% their graph, and joins over them stay linear in the number of graphs.
#defined edge/2.  #defined confounded/2.  #defined indicator/2.
#defined outcome/2.  #defined given/2.  #defined intervened/2.  #defined query_is/2.  #defined assumes/2.

% A kernel K(A, H, Z).
#defined in/2.  #defined hidden/2.  #defined pin/2.

% A task: what it seeks, and how widely it may look.
#defined task/4.  #defined goal/2.  #defined goal_hidden/2.  #defined focus/2.  #defined essential/1.

over(T,G) :- task(T,G,_,_).
confounded(B,A) :- confounded(A,B).

#show.
