% Starts that skip ahead: a data kernel and the sum of step 3 in one move, so that the whole
% graph is never analysed as a kernel. They add speed, and no power beyond the other rules.

starts_elsewhere(T) :- starts(T).
eager(T) :- starts(T), effort(T,0).

% The ancestors of the smallest S's pins, and with them those of the goal.
above_pin(T,R) :- eager(T), smallest(T,X), indicator(X,R).
above_pin(T,Parent) :- above_pin(T,Node), edge(Parent,Node).
kept(T,Node) :- above_pin(T,Node).
kept(T,Node) :- eager(T), goal(T,Node).
kept(T,Parent) :- kept(T,Node), not above_pin(T,Node), edge(Parent,Node).

% Often the goal can be read there and then. For an indicator's factor this is Proposition 2.
not_at_once(T) :- eager(T), goal_hidden(T,_).
not_at_once(T) :- eager(T), goal(T,A), confounded(A,B), kept(T,B), not goal(T,B).
not_at_once(T) :- eager(T), goal(T,Node), above_pin(T,Node), not focus(T,_).
not_at_once(T) :- eager(T), focus(T,Node), edge(Node,Child), kept(T,Child), not goal(T,Child).
not_at_once(T) :- eager(T), focus(T,R), indicator(X,R), smallest(T,X).
at_once(T) :- eager(T), not not_at_once(T).
move(T,step2,done,
     (data(everything,minus(partial,smallest),indicators(smallest)),sum(kept,hidden,pins),extract(goal,empty,pins))) :-
    at_once(T), not focus(T,_).
move(T,ratio,done,
     (data(everything,minus(partial,smallest),indicators(smallest)),sum(kept,hidden,pins),ratio(goal,empty,pins,focus))) :-
    at_once(T), focus(T,_).

member(T,kept,Node) :- kept(T,Node).
move(T,step1,next(reduce),(data(everything,minus(partial,smallest),indicators(smallest)),sum(kept,hidden,pins))) :-
    not_at_once(T).

% Reveal what the pins in the goal's way depend on, so that each has a clean factor to divide by.
anchor(T,Node) :- not_at_once(T), uses(any_s), goal(T,Node).
anchor(T,B) :- anchor(T,A), confounded(A,B), held(T,B).
anchor(T,R) :- revealed(T,X), indicator(X,R), after_anchor(T,R).
after_anchor(T,Child) :- anchor(T,Node), edge(Node,Child), held(T,Child).
after_anchor(T,Child) :- after_anchor(T,Node), edge(Node,Child), held(T,Child).
revealed(T,X) :- anchor(T,_), smallest(T,X).
revealed(T,X) :- anchor(T,X), not goal(T,X), indicator(X,_).
revealed(T,X) :- anchor(T,Node), not goal(T,Node), edge(X,Node), indicator(X,_).
held(T,Node) :- not_at_once(T), uses(any_s), kept(T,Node).
held(T,R) :- revealed(T,X), indicator(X,R).
held(T,Parent) :- held(T,Node), not kept(T,Node), edge(Parent,Node).

reveals_more(T) :- revealed(T,X), not smallest(T,X).
member(T,revealed,X) :- reveals_more(T), revealed(T,X).
member(T,held,Node) :- reveals_more(T), held(T,Node), not kept(T,Node).
move(T,reveal,next(reduce),
     (data(everything,minus(partial,revealed),indicators(revealed)),sum(plus(kept,held),hidden,pins))) :-
    reveals_more(T).

% To divide before summing, keep all that can matter.
widen(T,1) :- not_at_once(T), uses(step_order).
widen(T,1) :- at_once(T), uses(step_order), goal(T,R), indicator(_,R).
unsummed_start(T) :- starts(T), effort(T,1), uses(step_order).
narrows(T) :- unsummed_start(T).
move(T,step1(unsummed),next(reduce),
     (data(everything,minus(partial,smallest),indicators(smallest)),sum(meet(nodes,relevant),hidden,pins))) :-
    unsummed_start(T).
