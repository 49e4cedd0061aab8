% A ratio goal asks for K(D, H) divided by its sum over the focus. It can be read from any kernel in which
% (D, H) stands apart and no other c-component mentions the focus, since those others cancel.

focus_leaks(T) :- focus(T,Node), edge(Node,Child), in(T,Child), not goal(T,Child).
focus_pinned(T) :- focus(T,Node), pin(T,Node).
ratio_readable(T) :- focus(T,_), stands_apart(T), not focus_leaks(T), not focus_pinned(T).

settled(T) :- ratio_readable(T).
settled(T) :- focus_pinned(T), not uses(every_step).
move(T,ratio,done,(ratio(goal,hidden,pins,focus),)) :- ratio_readable(T).
