% A strategy that recovers only the joint answers other queries from it, by the ID algorithm.

asks(T) :- opens(T,query).
member(T,target,Node) :- target(T,Node).
member(T,target_hidden,Node) :- target(T,Node), hidden(T,Node).

move(T,from_joint,done,()) :- opens(T,query), not uses(queries).
needs(T,from_joint,goal(from_joint,target,target_hidden,outcome)) :- move(T,from_joint,_,_).

in_pieces(T) :- opens(T,from_joint).
needs(T,query,goal(piece_of_joint,piece(Part),empty,empty)) :- opens(T,from_joint), piece(T,Part).
move(T,query,done,(multiply(goal,empty,empty),sum(goal,goal_hidden,empty),ratio(goal,hidden,empty,focus))) :-
    opens(T,from_joint).

move(T,from_whole,next(cut),()) :- opens(T,piece_of_joint).
needs(T,from_whole,goal(joint,variables,empty,empty)) :- opens(T,piece_of_joint).
