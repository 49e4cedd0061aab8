% Rule "extract": keep only the c-components that hold the goal, if Lemma 2 is open to them all.
% REQ's step 2 does so only when they are the goal itself.

goal_closed(T) :- goal_part(T,Part), closed(T,Part).
extracts(T) :- apart(T,_), not goal_closed(T), not spare(T).
batched(T) :- extracts(T), uses(shortcuts).
member(T,goal_parts,Node) :- extracts(T), goal_part(T,Part), component(T,Part,Node).
move(T,extract,next(reduce),(extract(goal_parts,hidden,pins),)) :- extracts(T), effort(T,0).
