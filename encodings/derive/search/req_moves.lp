% Which of REQ's legal steps become moves, in which phase and at which effort.
#defined batched/1.

reducing(T) :- task(T,_,_,reduce).
cutting(T) :- task(T,_,_,cut).
% Other phases borrow the tests of steps 2 and 3.
tested(T) :- task(T,_,_,(reduce;cut;read)).
seeks_factor(T) :- tested(T), not focus(T,_).

% A written order may go on where step 2 would end it, as the paper's Example 8 does.
long_hand(T) :- reducing(T), uses(long_hand).

% No step unpins a node, so step 2 can never apply to a pinned goal.
goal_pinned(T) :- goal(T,Node), pin(T,Node).
settled(T) :- goal_pinned(T), not focus(T,_), not uses(last_factor), not uses(every_step).

move(T,step2,done,(Effect,)) :- legal(T,step2,Effect), task(T,_,_,(reduce;cut)).
move(T,step3,next(reduce),(Effect,)) :- legal(T,step3,Effect), reducing(T), effort(T,0).
move(T,step3,next(cut),(Effect,)) :- legal(T,step3,Effect), cutting(T).
move(T,step2,next(cut),(Effect,)) :- legal(T,step2(_),Effect).
listed(T,Part) :- cuts_to(T,Part).

% promising.lp says which divisors to try first; in the end every one is tried.
divisor(T,Part) :- apart(T,Part), promising(T,Part,Effort), effort(T,Effort).
divisor(T,Part) :- apart(T,Part), effort(T,3).
listed(T,Part) :- divisor(T,Part).
member(T,part(Part),Node) :- listed(T,Part), component(T,Part,Node).
move(T,step4a(Part),next(reduce),(Effect,)) :- legal(T,step4a(Part),Effect).
move(T,step4b(Part),next(reduce),(Effect,)) :- legal(T,step4b(Part),Effect).
needs(T,Step,goal(Kind,Nodes,Hidden,empty)) :- lacks(T,Step,divisor(Nodes,Hidden)), divisor_kind(Kind).
