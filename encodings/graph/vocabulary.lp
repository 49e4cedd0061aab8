% The facts that the encodings read and the atoms that Python reads back.
% docs/encodings.md explains each. K is a kernel; a task T is the kernel that it stands on.

% A graph G and its query.
#defined node/2.  #defined edge/3.  #defined confounded/3.  #defined indicator/3.
#defined outcome/2.  #defined given/2.  #defined intervened/2.

% A kernel K(A, H, Z) over a graph.
#defined over/2.  #defined in/2.  #defined hidden/2.  #defined pin/2.

% A task: what it seeks, and how widely it may look.
#defined task/4.  #defined goal/2.  #defined goal_hidden/2.  #defined focus/2.  #defined essential/1.

over(T,G) :- task(T,G,_,_).
confounded(G,B,A) :- confounded(G,A,B).

#show.
