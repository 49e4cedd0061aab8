% What a user's criterion can read. Each of its atoms gets the graph G as a first argument, so that graphs share a program.
#defined edge/3.  #defined indicator/3.  #defined variable/2.  #defined outcome/2.  #defined given/2.
#defined intervened/2.  #defined recoverable/1.  #defined not_recoverable/1.

confounded(G,B,A) :- confounded(G,A,B).
ancestor(G,A,B) :- edge(G,A,B).
ancestor(G,A,C) :- ancestor(G,A,B), edge(G,B,C).

#show recoverable/1.  #show not_recoverable/1.
