% No backtracking: out of each kernel, take the first step that applies, by a given ranking.
% A step applies if its divisors can be recovered without the goals that are waiting for this one,
% which is where a recursive program would find itself in a loop.
% leaves(Way,Task,Rank); towards(Way,Goal); borrows(Way,Answer); answers(Answer,Goal).
#defined leaves/3.  #defined towards/2.  #defined borrows/2.  #defined answers/2.

active(Goal) :- taken(Way), towards(Way,Goal).
waits(Goal,Goal) :- active(Goal).
waits(Above,Below) :- waits(Above,Goal), taken(Way), towards(Way,Goal), borrows(Way,Answer), answers(Answer,Below).

has_choice(Goal) :- leaves(Way,Task,Rank), leaves(_,Task,Other), Other < Rank, towards(Way,Goal), borrows(Way,_).
has_choice(Goal) :- leaves(Way,Task,Rank), leaves(_,Task,Other), Other > Rank, towards(Way,Goal).
within_reach(Goal,Item) :- has_choice(Goal), active(Goal), way(Way,Item), towards(Way,Other), not waits(Other,Goal),
    within_reach(Goal,Premise) : premise(Way,Premise).

applies(Task,Rank) :- leaves(Way,Task,Rank), towards(Way,Goal), active(Goal),
    within_reach(Goal,Answer) : borrows(Way,Answer).
:- taken(Way), leaves(Way,Task,Rank), applies(Task,Earlier), Earlier < Rank.
