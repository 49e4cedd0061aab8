% A sound rule: REQ may also start from the cases in which everything is observed.
move(T,complete,next(reduce),(data(everything,empty,indicators(partial)),)) :- starts(T), effort(T,0).
