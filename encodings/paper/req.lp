% REQ, steps 2 to 4 (Figure 2): reduce the task's kernel until the goal can be read from it.
% Step 5, FAIL, needs no rule: it is what remains when no order of these steps reaches the goal.
#defined settled/1.  #defined batched/1.

reducing(T) :- task(T,_,_,reduce).
% Other phases (cut.lp, queries.lp) borrow the tests of steps 2 and 3.
tested(T) :- task(T,_,_,(reduce;cut;read)).

% ---- Step 2. The goal is a c-component and holds no ancestor of a pin: Lemma 2, Eq. (16).

crosses(T) :- goal(T,A), confounded(A,B), in(T,B), not goal(T,B).
crosses(T) :- goal(T,A), hidden(T,A), edge(A,B), in(T,B), not goal(T,B).
crosses(T) :- goal(T,B), edge(A,B), hidden(T,A), not goal(T,A).
unsummed(T,Node) :- goal_hidden(T,Node), in(T,Node), not hidden(T,Node).
incomplete(T) :- goal(T,Node), not in(T,Node).
stands_apart(T) :- tested(T), not crosses(T), not unsummed(T,_), not incomplete(T).
closed_to_lemma_2(T) :- goal(T,Node), pin_ancestor(T,Node).

readable(T) :- stands_apart(T), not closed_to_lemma_2(T), not focus(T,_).
move(T,step2,done,(extract(goal,hidden,pins),)) :- reducing(T), readable(T).
settled(T) :- readable(T).

% No step unpins a node, so step 2 can never apply to a pinned goal.
goal_pinned(T) :- goal(T,Node), pin(T,Node).
settled(T) :- goal_pinned(T), not focus(T,_), not uses(last_factor), not uses(every_step).

working(T) :- reducing(T), not settled(T).

% ---- Step 3. Sum out all nodes that are ancestors of neither the goal nor a pin. It goes before step 4.

spare(T) :- tested(T), not settled(T), in(T,Node), not goal_ancestor(T,Node), not pin_ancestor(T,Node).
member(T,ancestors,Node) :- spare(T), goal_ancestor(T,Node).
member(T,ancestors,Node) :- spare(T), pin_ancestor(T,Node).
move(T,step3,next(reduce),(sum(ancestors,hidden,pins),)) :- working(T), spare(T), effort(T,0).

% ---- Step 4. Divide by a c-component apart from the goal, Eq. (29).

dividing(T) :- working(T), not spare(T).
split(T) :- dividing(T).
goal_part(T,Part) :- goal(T,Node), component(T,Part,Node).
closed(T,Part) :- pin_ancestor(T,Node), component(T,Part,Node).
apart(T,Part) :- dividing(T), part(T,Part), not goal_part(T,Part).

% search/promising.lp says which parts to try first; in the end every one is tried.
divisor(T,Part) :- apart(T,Part), promising(T,Part,Effort), effort(T,Effort).
divisor(T,Part) :- apart(T,Part), effort(T,3).
listed(T,Part) :- divisor(T,Part).
member(T,part(Part),Node) :- listed(T,Part), component(T,Part,Node).

% Step 4(a): it holds no ancestor of a pin, so Lemma 2 gives it from this very kernel.
move(T,step4a(Part),next(reduce),(divide(minus(nodes,part(Part)),hidden,pins),)) :-
    divisor(T,Part), not closed(T,Part).

% Step 4(b): it is known from other data. It holds only at its own pins, which are therefore borrowed.
% The figure's test "Pa(Ci) meets Vm in other than S" is left out: a least fixed point needs no guard.
move(T,step4b(Part),next(reduce),(divide(minus(nodes,part(Part)),hidden,plus(pins,borrowed)),)) :-
    divisor(T,Part), closed(T,Part).
needs(T,step4b(Part),goal(Kind,part(Part),hidden,empty)) :- divisor(T,Part), closed(T,Part), divisor_kind(Kind).
