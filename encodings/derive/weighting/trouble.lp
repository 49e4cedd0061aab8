% What the rules "odds" and "shadow" share: one stuck indicator of each graph as their aim, and the cases from which to
% start. It runs beside fixed_point.lp, with --heuristic=Domain.
#defined candidate/1.  #defined direct/1.  #defined rank/3.

% A graph has an aim if it can. One that has none does not hold up the others in the program.
{ aim(Indicator) : candidate(Indicator), weighted(Graph,Indicator), not found(Indicator) } 1 :- blocked(Graph).
has_aim(Graph) :- aim(Indicator), weighted(Graph,Indicator).

% The heuristics put each graph's choices in one strict order: by a tier, and within it by the node's place in its graph.
% The first answer set is the best in that order, so it does not depend on what other graphs share the program.
#const tier = 4000.
#heuristic has_aim(Graph) : blocked(Graph). [8*tier,true]
#heuristic aim(Indicator) : candidate(Indicator), rank(_,Indicator,Rank). [1+Rank,false]

% The trouble lies with those parents of the aim whose own indicators weighting cannot cut off from it.
inside(Aim) :- aim(Aim).
inside(Indicator) :- aim(Aim), tainted(Aim,Indicator).
trouble(Parent) :- aim(Aim), edge(Parent,Aim), indicator(Parent,Indicator), inside(Indicator).
:- aim(Aim), not trouble(Parent) : edge(Parent,Aim).

% The cases are picked as in the fixed point: those in which the aim's parents are seen, and what the weights need.
picked(Indicator) :- aim(Aim), own(Aim,Indicator), not direct(Aim).
picked(Weight) :- weight(Weight).
picked(Indicator) :- weight(Weight), needs(Weight,Indicator).

% Walk up from each picked descendant of the aim, and weight by the first indicator outside the tainted ones.
fringe(Child) :- inside(Indicator), edge(Indicator,Child), not inside(Child).
past_fringe(Indicator) :- fringe(Indicator).
past_fringe(Child) :- past_fringe(Indicator), edge(Indicator,Child), not inside(Child).
rises(Indicator) :- picked(Indicator), past_fringe(Indicator).
rises(Parent) :- rises(Indicator), not fringe(Indicator), edge(Parent,Indicator), past_fringe(Parent).
weight(Indicator) :- rises(Indicator), fringe(Indicator).

% Where the aim says "observed", its tainted descendants can be weighted too.
weight(Indicator) :- picked(Indicator), inside(Indicator), not aim(Indicator).
:- weight(Indicator), stuck(Indicator).

is_indicator(Indicator) :- indicator(_,Indicator).

#show chosen(aim,Aim) : aim(Aim).  #show chosen(trouble,Parent) : trouble(Parent).
#show chosen(inside,Indicator) : inside(Indicator).  #show chosen(picked,Indicator) : picked(Indicator).
#show chosen(weight,Indicator) : weight(Indicator).
