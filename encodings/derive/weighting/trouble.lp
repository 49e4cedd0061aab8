% What the rules "odds" and "shadow" share: one stuck indicator as their aim, and the cases from which to start.
% It runs beside fixed_point.lp, with --heuristic=Domain.
#defined candidate/1.

1 { aim(Indicator) : candidate(Indicator) } 1.

% The trouble lies with those parents of the aim whose own indicators weighting cannot cut off from it.
inside(Aim) :- aim(Aim).
inside(Indicator) :- aim(Aim), tainted(Aim,Indicator).
trouble(Parent) :- aim(Aim), edge(Parent,Aim), indicator(Parent,Indicator), inside(Indicator).
:- not trouble(_).

% The cases are picked as in the fixed point: those in which the aim's parents are seen, and what the weights need.
picked(Indicator) :- aim(Aim), own(Aim,Indicator).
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
