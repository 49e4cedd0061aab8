% The verdict, and the derivation that is reported.
% An item is a task that was reached or a goal that was answered, and a way is a move that led to one.
% Items and ways are numbered in the order in which they were found.
#defined way/2.  #defined premise/2.  #defined wanted/2.

known(Item) :- usable(Way), way(Way,Item).
usable(Way) :- way(Way,_), known(Premise) : premise(Way,Premise).

% The earliest way to an item was the cheapest, and it cannot rest on that item.
outdone(Way) :- way(Way,Item), way(Earlier,Item), Earlier < Way, usable(Earlier).
needed(Item) :- wanted(Question,Item), known(Item), Item <= Other : wanted(Question,Other).
taken(Way) :- needed(Item), way(Way,Item), usable(Way), not outdone(Way).
needed(Premise) :- taken(Way), premise(Way,Premise).

#show taken/1.
