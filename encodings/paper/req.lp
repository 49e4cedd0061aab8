% REQ, steps 2 to 4 (Figure 2): reduce a known kernel T until the goal can be read from it.
% legal(T,Step,Effect) says that a step applies and what it does; lacks(T,Step,Goal), what it must know first.
% Step 5, FAIL, needs no rule: it is what remains when no order of these steps reaches the goal.
#defined settled/1.  #defined long_hand/1.  #defined fails_test/2.

% ---- Step 2. The goal is a c-component and holds no ancestor of a pin: Lemma 2, Eq. (16).

crosses(T) :- goal(T,A), confounded(A,B), in(T,B), not goal(T,B).
crosses(T) :- goal(T,A), hidden(T,A), edge(A,B), in(T,B), not goal(T,B).
crosses(T) :- goal(T,B), edge(A,B), hidden(T,A), not goal(T,A).
unsummed(T,Node) :- goal_hidden(T,Node), in(T,Node), not hidden(T,Node).
incomplete(T) :- goal(T,Node), not in(T,Node).
stands_apart(T) :- tested(T), not crosses(T), not unsummed(T,_), not incomplete(T).
closed_to_lemma_2(T) :- goal(T,Node), pin_ancestor(T,Node).

readable(T) :- seeks_factor(T), stands_apart(T), not closed_to_lemma_2(T).
legal(T,step2,extract(goal,hidden,pins)) :- readable(T).
settled(T) :- readable(T), not long_hand(T).

% ---- Step 3. Otherwise sum out all nodes that are ancestors of neither the goal nor a pin.

spare(T) :- tested(T), not settled(T), in(T,Node), not goal_ancestor(T,Node), not pin_ancestor(T,Node).
member(T,ancestors,Node) :- spare(T), goal_ancestor(T,Node).
member(T,ancestors,Node) :- spare(T), pin_ancestor(T,Node).
legal(T,step3,sum(ancestors,hidden,pins)) :- spare(T).

% ---- Step 4. Otherwise divide by a c-component apart from the goal, Eq. (29).

working(T) :- reducing(T), not settled(T).
dividing(T) :- working(T), not spare(T).
split(T) :- dividing(T).
goal_part(T,Part) :- goal(T,Node), component(T,Part,Node).
closed(T,Part) :- pin_ancestor(T,Node), component(T,Part,Node).
apart(T,Part) :- dividing(T), part(T,Part), not goal_part(T,Part).

% Step 4(a): it holds no ancestor of a pin, so Lemma 2 gives it from this very kernel.
legal(T,step4a(Part),divide(minus(nodes,part(Part)),hidden,pins)) :- divisor(T,Part), not closed(T,Part).

% Step 4(b): it is known from other data. It holds only at its own pins, which are therefore borrowed.
% The figure's test "Pa(Ci) meets Vm in other than S" is in printed_guard.lp. A least fixed point needs none.
legal(T,step4b(Part),divide(minus(nodes,part(Part)),hidden,plus(pins,borrowed))) :-
    divisor(T,Part), closed(T,Part), not fails_test(T,Part).
lacks(T,step4b(Part),divisor(part(Part),hidden)) :- divisor(T,Part), closed(T,Part).
