% Marginal, conditional and causal queries: the ratio of the target to its sum over the outcome.

starts(T) :- opens(T,ratio).

names_indicator(T) :- opens(T,query), target(T,R), indicator(_,R).
names_indicator(T) :- opens(T,query), target(T,Node), edge(R,Node), indicator(_,R).
ends(T,done) :- opens(T,query), not names_indicator(T).
ends(T,next(unpinned)) :- names_indicator(T).

% First, the complete cases: sum the data down to the query's own variables and their indicators.
move(T,complete_cases,End,()) :- ends(T,End), effort(T,0), uses(shortcuts).
needs(T,complete_cases,goal(plain,target,target_hidden,outcome)) :- opens(T,query), effort(T,0), uses(shortcuts).
member(T,asked,Node) :- opens(T,plain), over(T,G), outcome(G,Node).
member(T,asked,Node) :- opens(T,plain), over(T,G), given(G,Node).
member(T,asked,Node) :- opens(T,plain), over(T,G), intervened(G,Node).
member(T,mentioned,Node) :- member(T,asked,Node), goal(T,Node).
member(T,mentioned,Node) :- member(T,asked,Node), edge(Node,Child), goal(T,Child).
move(T,complete_cases,next(read),
     (data(everything,minus(partial,mentioned),indicators(mentioned)),
      sum(nodes,minus(nodes,plus(mentioned,pins)),pins))) :- opens(T,plain).

% Then the ratio as one goal, or the product of the target's c-components.
widen(T,1) :- opens(T,query).
seeks_target(T) :- opens(T,query), effort(T,1).
move(T,query,End,()) :- seeks_target(T), ends(T,End).
needs(T,query,goal(ratio,target,target_hidden,outcome)) :- seeks_target(T).
requires(T,goal(ratio,target,target_hidden,outcome)) :- seeks_target(T).

member(T,part(Part),Node) :- seeks_target(T), target_part(T,Part), component(T,Part,Node).
move(T,factors,End,(multiply(target,target_hidden,borrowed),ratio(nodes,hidden,pins,outcome))) :-
    seeks_target(T), ends(T,End).
needs(T,factors,goal(factor,part(Part),target_hidden,empty)) :- seeks_target(T), target_part(T,Part).

% The full law is the product of the graph's c-components, each known without pins (unpinned.lp).
in_pieces(T) :- opens(T,full_law).
move(T,factors,next(unpinned),(multiply(goal,empty,borrowed),)) :- opens(T,full_law).
needs(T,factors,goal(factor,piece(Part),empty,empty)) :- opens(T,full_law), piece(T,Part).
