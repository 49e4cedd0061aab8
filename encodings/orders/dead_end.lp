% For each question Q, a run of REQ that never backtracks, and comes to a kernel from which no step applies.
% As in first_step.lp, a step applies if its divisors can be recovered without the goals that are waiting for this one.
% Of the steps that apply, the run may take any of the lowest rank. It runs with --heuristic=Domain.
% way(Q,Way,Goal,Task,Rank,Result) leaves a task of the goal, and borrows(Q,Way,Answer,Goal) answers of other goals.
#defined way/6.  #defined borrows/4.  #defined opening/3.  #defined unfinished/2.  #defined root/2.

% A question sticks if it can. One that cannot does not hold up the others in the program.
{ sticks(Q) } :- root(Q,_).
#heuristic sticks(Q) : root(Q,_). [1,true]
:- sticks(Q), not dead_end(Q,_).

% ---- The goals that are open when it sticks: each has called the next.
active(Q,Goal) :- sticks(Q), root(Q,Goal).
{ calls(Q,Goal,Other) : may_call(Q,Goal,Other) } 1 :- active(Q,Goal).
active(Q,Other) :- calls(Q,_,Other).
waits(Q,Goal,Goal) :- active(Q,Goal).
waits(Q,Above,Below) :- waits(Q,Above,Goal), calls(Q,Goal,Below).

% ---- What each of them can borrow. Only the goals that it may come to need are looked at.
needs(Q,Goal,Other) :- way(Q,Way,Goal,_,_,_), borrows(Q,Way,_,Other).
below(Q,Goal,Other) :- needs(Q,Goal,Other), Other != Goal.
below(Q,Goal,Further) :- below(Q,Goal,Other), needs(Q,Other,Further), Further != Goal.
within_reach(Q,Goal,Task) :- below(Q,Goal,Other), opening(Q,Other,Task), not waits(Q,Other,Goal).
within_reach(Q,Goal,Result) :- within_reach(Q,Goal,Task), way(Q,Way,_,Task,_,Result),
    within_reach(Q,Goal,Answer) : borrows(Q,Way,Answer,_).

% A divisor may be known at several sets of pins. The run gets it at those that steps of the lowest rank give, with no
% goal resting on itself.
{ rests_on(Q,Goal,Other) } :- sticks(Q), needs(Q,Goal,Other).
#edge ((Q,Goal),(Q,Other)) : rests_on(Q,Goal,Other).
passed_over(Q,Goal,Task,Rank) :- within_reach(Q,Goal,Task), way(Q,_,_,Task,Rank,_), way(Q,Way,_,Task,Lower,_), Lower < Rank,
    within_reach(Q,Goal,Answer) : borrows(Q,Way,Answer,_).
yields(Q,Goal,Task) :- within_reach(Q,Goal,Task), opening(Q,_,Task).
yields(Q,Goal,Result) :- yields(Q,Goal,Task), way(Q,Way,Own,Task,Rank,Result), not passed_over(Q,Goal,Task,Rank),
    yields(Q,Goal,Answer) : borrows(Q,Way,Answer,_); rests_on(Q,Own,Other) : borrows(Q,Way,_,Other).

% ---- The kernels that the run can come to within each of them.
applies(Q,Way,Task,Rank) :- way(Q,Way,Goal,Task,Rank,_), within_reach(Q,Goal,Answer) : borrows(Q,Way,Answer,_).
outranked(Q,Task,Rank) :- way(Q,_,_,Task,Rank,_), applies(Q,_,Task,Lower), Lower < Rank.
reaches(Q,Task) :- active(Q,Goal), opening(Q,Goal,Task).
may_try(Q,Way) :- reaches(Q,Task), applies(Q,Way,Task,Rank), not outranked(Q,Task,Rank).
may_take(Q,Way) :- may_try(Q,Way), way(Q,Way,Goal,_,_,_), yields(Q,Goal,Answer) : borrows(Q,Way,Answer,_).
reaches(Q,Task) :- may_take(Q,Way), unfinished(Q,Way), way(Q,Way,_,_,_,Task).
may_call(Q,Goal,Other) :- may_try(Q,Way), way(Q,Way,Goal,_,_,_), borrows(Q,Way,_,Other).

goes_on(Q,Task) :- applies(Q,_,Task,_).
dead_end(Q,Way) :- may_take(Q,Way), unfinished(Q,Way), way(Q,Way,_,_,_,Task), not goes_on(Q,Task).

#show may_take/2.  #show dead_end/2.
