% Rule "full-law": without a colluding path, the distribution of the variables and their indicators is
% known with no pins. Its formula is exponential, so it is the last resort (effort 4).
% It is applied to the nodes that can matter to a goal, where fewer paths can collude.

resorts(T) :- opens(T,full_law).
resorts(T) :- opens(T,joint).
resorts(T) :- opens(T,factor).
resorts(T) :- opens(T,ratio).
widen(T,4) :- resorts(T).

narrows(T) :- resorts(T), effort(T,4).
tests_collusion(law(T)) :- resorts(T), effort(T,4).
in(law(T),Node) :- tests_collusion(law(T)), relevant(T,Node).
lawful(T) :- tests_collusion(law(T)), not colludes(law(T),_).

move(T,full_law,done,(full_law(relevant,empty,empty),)) :- lawful(T), opens(T,full_law).
move(T,full_law,done,(full_law(relevant,empty,empty),sum(goal,empty,empty))) :- lawful(T), opens(T,joint).
move(T,full_law,next(reduce),(full_law(relevant,empty,empty),)) :- lawful(T), starts(T).
