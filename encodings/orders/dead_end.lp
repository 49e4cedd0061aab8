% A run of REQ that never backtracks, and comes to a kernel from which no step applies. With no answer set, there is none.
% As in first_step.lp, a step applies if its divisors can be recovered without the goals that are waiting for this one.
% Of the steps that apply, the run may take any of the lowest rank.
#defined way/2.  #defined premise/2.  #defined leaves/3.  #defined towards/2.  #defined borrows/2.  #defined answers/2.
#defined opening/2.  #defined unfinished/1.  #defined root/1.

% ---- The goals that are open when it sticks: each has called the next.
active(Goal) :- root(Goal).
{ calls(Goal,Other) : may_call(Goal,Other) } 1 :- active(Goal).
active(Other) :- calls(_,Other).
waits(Goal,Goal) :- active(Goal).
waits(Above,Below) :- waits(Above,Goal), calls(Goal,Below).

borrowing(Goal) :- borrows(Way,_), towards(Way,Goal).
within_reach(Goal,Item) :- active(Goal), borrowing(Goal), way(Way,Item), towards(Way,Other),
    not waits(Other,Goal), within_reach(Goal,Premise) : premise(Way,Premise).

% ---- The kernels that it can come to within each of them.
reaches(Task) :- active(Goal), opening(Goal,Task).
applies(Way,Task,Rank) :- leaves(Way,Task,Rank), towards(Way,Goal), active(Goal),
    within_reach(Goal,Answer) : borrows(Way,Answer).
outranked(Task,Rank) :- leaves(_,Task,Rank), applies(_,Task,Lower), Lower < Rank.
may_take(Way) :- reaches(Task), applies(Way,Task,Rank), not outranked(Task,Rank).
reaches(Task) :- may_take(Way), unfinished(Way), way(Way,Task).
may_call(Goal,Other) :- may_take(Way), towards(Way,Goal), borrows(Way,Answer), answers(Answer,Other).

goes_on(Task) :- applies(_,Task,_).
dead_end(Way) :- may_take(Way), unfinished(Way), way(Way,Task), not goes_on(Task).
:- not dead_end(_).

#show may_take/1.  #show dead_end/1.
