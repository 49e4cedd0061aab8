% Rule "last-factor": when all else is divided out, the kernel is the goal, even if that holds a pin.

has_more(T) :- goal_pinned(T), in(T,Node), not goal(T,Node).
last_factor(T) :- goal_pinned(T), stands_apart(T), not has_more(T), not focus(T,_).
settled(T) :- last_factor(T).
move(T,last_factor,done,()) :- last_factor(T).
