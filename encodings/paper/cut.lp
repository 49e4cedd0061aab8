% Steps 3 and 2, repeated on a known kernel, cut a piece out of it. Without pins this is the ID algorithm.

shrinking(T) :- cutting(T), not settled(T), not spare(T).
split(T) :- shrinking(T).
cuts_to(T,Part) :- shrinking(T), goal_part(T,Part), not closed(T,Part), part(T,Other), Other != Part.
legal(T,step2(Part),extract(part(Part),hidden,pins)) :- cuts_to(T,Part).
