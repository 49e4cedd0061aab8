% An unsound rule: the cases in which everything is observed stand for all cases.
move(T,hopeful,done,(data(everything,empty,indicators(partial)),ratio(goal,empty,empty,goal))) :- opens(T,joint).
