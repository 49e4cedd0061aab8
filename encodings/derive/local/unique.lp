% Rule "unique": a view matches a theorem whose factors are the only positive solution of the data's equations.
% pyrecover/graph/theorems.py states each theorem as edges among six roles, and docs/calculus.md proves it.
% Further variables may be parents of any node, if nothing in the knot causes them.
#defined arrow/3.  #defined shares/3.  #defined reveals/3.  #defined selected/1.  #defined assumes/2.  #defined uses/1.

% Give the three partly observed variables, and their indicators, the roles in each possible way.
has_three(View) :- uses(unique), reveals(View,_,_), not selected(View), not assumes(View,dropout),
    3 = #count { Variable : reveals(View,_,Variable) }, 3 = #count { Indicator : reveals(View,Indicator,_) }.
cast(View,(X,Y,Z),(("X",X);("Y",Y);("Z",Z);("x",RX);("y",RY);("z",RZ))) :- has_three(View),
    reveals(View,RX,X), reveals(View,RY,Y), reveals(View,RZ,Z), X != Y, X != Z, Y != Z.
plays(View,Cast,Role,Node) :- cast(View,Cast,(Role,Node)).
in_knot(View,Variable;View,Indicator) :- has_three(View), reveals(View,Indicator,Variable).
trial(View,Cast,Theorem) :- cast(View,Cast,_), theorem_gives(Theorem,_).

% An indicator has no cause within the knot that the theorem does not allow, and no latent parent.
fails(View,Cast,Theorem) :- trial(View,Cast,Theorem), plays(View,Cast,Head,Indicator), reveals(View,Indicator,_),
    arrow(View,Parent,Indicator), plays(View,Cast,Tail,Parent), not theorem_edge(Theorem,Tail,Head).
unfit(View) :- reveals(View,Indicator,_), shares(View,Indicator,_).

% No other variable depends on the knot, so conditioning on the others opens no path.
unfit(View) :- in_knot(View,Node), arrow(View,Node,Other), not in_knot(View,Other).
unfit(View) :- in_knot(View,Node), shares(View,Node,Other), not in_knot(View,Other).

% The variables that the theorem takes to be independent have no common cause.
above(View,Variable,Variable) :- has_three(View), reveals(View,_,Variable).
above(View,Parent,Variable) :- above(View,Node,Variable), arrow(View,Parent,Node), in_knot(View,Parent).
dependent(View,A,B) :- above(View,Cause,A), above(View,Cause,B).
dependent(View,A,B) :- above(View,One,A), shares(View,One,Other), above(View,Other,B).
fails(View,Cast,Theorem) :- theorem_apart(Theorem,Left,Right), plays(View,Cast,Left,A), plays(View,Cast,Right,B),
    dependent(View,A,B).

unique(View,Theorem,X,Y,Z,Stuck) :- trial(View,(X,Y,Z),Theorem), not fails(View,(X,Y,Z),Theorem), not unfit(View),
    theorem_gives(Theorem,Role), plays(View,(X,Y,Z),Role,Stuck).

#show.
#show unique/6.
