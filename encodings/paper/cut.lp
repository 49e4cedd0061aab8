% Steps 3 and 2, repeated on a known kernel, cut a piece out of it. Without pins this is the ID algorithm.

cutting(T) :- task(T,_,_,cut).

move(T,step2,done,(extract(goal,hidden,pins),)) :- cutting(T), readable(T).
move(T,step3,next(cut),(sum(ancestors,hidden,pins),)) :- cutting(T), spare(T).

shrinking(T) :- cutting(T), not settled(T), not spare(T).
split(T) :- shrinking(T).
cuts_to(T,Part) :- shrinking(T), goal_part(T,Part), not closed(T,Part), part(T,Other), Other != Part.
listed(T,Part) :- cuts_to(T,Part).
move(T,step2,next(cut),(extract(part(Part),hidden,pins),)) :- cuts_to(T,Part).
