% The pieces of a goal (D, H) are the c-components of (D, {}).
#defined in_pieces/1.

in(pieces(T),Node) :- in_pieces(T), goal(T,Node).
split(pieces(T)) :- in_pieces(T).

piece(T,Part) :- part(pieces(T),Part).
member(T,piece(Part),Node) :- component(pieces(T),Part,Node).
