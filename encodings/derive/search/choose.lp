% The verdict of each question Q, and the derivation that is reported.
% An item is a task that was reached or a goal that was answered, and a way is a move that led to one.
% Items and ways are numbered in the order in which they were found.
#defined way/3.  #defined premise/3.  #defined wanted/2.

known(Q,Item) :- usable(Q,Way), way(Q,Way,Item).
usable(Q,Way) :- way(Q,Way,_), known(Q,Premise) : premise(Q,Way,Premise).

% The earliest way to an item was the cheapest, and it cannot rest on that item.
outdone(Q,Way) :- way(Q,Way,Item), way(Q,Earlier,Item), Earlier < Way, usable(Q,Earlier).
needed(Q,Item) :- wanted(Q,Item), known(Q,Item), Item <= Other : wanted(Q,Other).
taken(Q,Way) :- needed(Q,Item), way(Q,Way,Item), usable(Q,Way), not outdone(Q,Way).
needed(Q,Premise) :- taken(Q,Way), premise(Q,Way,Premise).

#show taken/2.
