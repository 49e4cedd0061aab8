% The questions of which a path, a hedge or a pattern says nothing.
#defined query_is/2.  #defined assumes/2.

% Their two models differ in a distribution of variables or in the full law, which other queries need not show.
out_of_scope(G) :- query_is(G,(odds_ratio;indicators)), not query_is(G,full_law).
% A further source can tell the two models apart, and dropout can forbid those of the full law.
out_of_scope(G) :- assumes(G,sources).
out_of_scope(G) :- assumes(G,_), query_is(G,indicators).
