% Steps that skip ahead: take all the pins in the goal's way out in one move.
% They are the first thing tried, and keep the number of kernels linear in the number of pins.
#defined sums_goal/1.  #defined extracts/1.

weighing(T) :- task(T,_,_,weigh).
split(T) :- weighing(T).
move(T,last_factor,done,()) :- weighing(T), not pin(T,_).

removes(T,Pin) :- weighing(T), pin(T,Pin), in(T,Pin).
removes(T,Pin) :- blocking(T,Pin), effort(T,0), uses(step_order), not sums_goal(T), not extracts(T).
fixing(T) :- removes(T,_).

% A pin that is the only visible node of its c-component is divided out with it.
lone(T,Part) :- removes(T,Pin), component(T,Part,Pin), not crowded(T,Part).
batched(T) :- lone(T,_).
listed(T,Part) :- lone(T,Part).
member(T,lone,Node) :- lone(T,Part), component(T,Part,Node).
move(T,step4b,next(Phase),(divide(minus(nodes,lone),hidden,plus(pins,borrowed)),)) :- lone(T,_), task(T,_,_,Phase).
needs(T,step4b,goal(Kind,part(Part),hidden,empty)) :- lone(T,Part), divisor_kind(Kind).

% Then the last pin of each other c-component is fixed.
could_fix(T,Part,Pin) :- removes(T,Pin), fixable(T,Part,Pin), uses(fix), not lone(T,_).
later_pin(T,Pin) :- could_fix(T,Part,Pin), could_fix(T,Part,Other), Other > Pin.
fixes_together(T,Part,Pin) :- could_fix(T,Part,Pin), not later_pin(T,Pin).
batched(T) :- fixes_together(T,_,_).
listed(T,Part) :- fixes_together(T,Part,_).
member(T,fixed,Pin) :- fixes_together(T,_,Pin).
move(T,fix,next(Phase),(fix(minus(nodes,fixed),hidden,plus(pins,borrowed)),)) :- fixes_together(T,_,_), task(T,_,_,Phase).
needs(T,fix,goal(ratio,part(Part),hidden,node(Pin))) :- fixes_together(T,Part,Pin).
