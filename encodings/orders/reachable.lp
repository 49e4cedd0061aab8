% The ways that can be taken at all, once some are barred.
#defined way/2.  #defined premise/2.  #defined barred/1.

known(Item) :- usable(Way), way(Way,Item).
usable(Way) :- way(Way,_), not barred(Way), known(Premise) : premise(Way,Premise).

#show usable/1.
