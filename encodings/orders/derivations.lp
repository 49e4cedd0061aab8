% Every derivation in an and/or graph, as one answer set each. The facts are those of derive/search/choose.lp.
#defined way/2.  #defined premise/2.  #defined wanted/1.  #defined barred/1.

1 { needed(Item) : wanted(Item) } 1.
1 { taken(Way) : way(Way,Item), not barred(Way) } 1 :- needed(Item).
needed(Premise) :- taken(Way), premise(Way,Premise).

% Nothing may rest on itself.
founded(Item) :- taken(Way), way(Way,Item), founded(Premise) : premise(Way,Premise).
:- needed(Item), not founded(Item).

#show taken/1.
