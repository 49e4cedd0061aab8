% What a round adds, and for each thing the one way by which it is reported to follow.
#defined hasty/1.

reached(View,Kernel,Focus) :- aim(View,Kernel,Focus), proved(View,Kernel,Focus).
done(View) :- reached(View,Kernel,Focus).

% ---- Single c-components are known in the next round.
found(View,Component,Focus) :- seeks(View,Component,Focus), proved(View,Component,Focus),
    first(View,Component,Component,Rest,Free), not done(View).
learnt(View,Component,Focus) :- found(View,Component,Focus), not outdone(View,Component,Focus).

% ---- An attempt succeeds once what it needs is proved. It is carried to the next round if its remainder is new.
need(View,Needed,NeededFocus) :- attempt(View,Raw,Focus,Way,Needed,NeededFocus).
raw(View,Raw) :- attempt(View,Raw,Focus,Way,Needed,NeededFocus), proved(View,Needed,NeededFocus).
succeeds(View,Kernel,Focus,(Way,Needed,NeededFocus)) :- attempt(View,Raw,Focus,Way,Needed,NeededFocus),
    proved(View,Needed,NeededFocus), named(View,Raw,Kernel).
asked(View,Kernel,Focus) :- succeeds(View,Kernel,Focus,Reason).
new(View,Kernel,Focus,Reason) :- succeeds(View,Kernel,Focus,Reason), remainder(View,Kernel,Focus,Remainder,Narrowed),
    Narrowed > 0, not have(View,Remainder,Narrowed), not done(View).

% A bridge puts a linear system into the formula, so it waits for a round that brings nothing else. A view is
% hasty if no formula is wanted.
bridges(View,(bridge(Had,Weights,Matrix),Mean,exact)) :- new(View,_,_,(bridge(Had,Weights,Matrix),Mean,exact)).
advances(View) :- learnt(View,Component,Focus), not known(View,Component,Focus).
advances(View) :- new(View,Kernel,Focus,Reason), not bridges(View,Reason), not derived(View,Kernel,Focus).
ready(View,Kernel,Focus,Reason) :- new(View,Kernel,Focus,Reason), not bridges(View,Reason).
ready(View,Kernel,Focus,Reason) :- new(View,Kernel,Focus,Reason), not advances(View).
ready(View,Kernel,Focus,Reason) :- new(View,Kernel,Focus,Reason), hasty(View).
carried(View,Kernel,Focus,Way,Needed,NeededFocus) :- ready(View,Kernel,Focus,Some),
    (Way,Needed,NeededFocus) = #min { Reason : ready(View,Kernel,Focus,Reason) }.

% ---- What was sought is explained by its shallowest proof.
explained(View,Kernel,Focus) :- reached(View,Kernel,Focus).
explained(View,Component,Focus) :- learnt(View,Component,Focus).
explained(View,Needed,NeededFocus) :- carried(View,Kernel,Focus,Way,Needed,NeededFocus).
explained(View,Weights,exact;View,Matrix,exact) :- carried(View,Kernel,Focus,bridge(Had,Weights,Matrix),Mean,exact).
explained(View,One,OneFocus) :- how(View,Kernel,Focus,by(Rule,One,OneFocus)).
explained(View,One,OneFocus;View,Other,OtherFocus) :- how(View,Kernel,Focus,by(Rule,One,OneFocus,Other,OtherFocus)).
shallowest(View,Kernel,Focus,Way) :- proved(View,Kernel,Focus),
    (Depth,Way) = #min { (RivalDepth,Rival) : proof(View,Kernel,Focus,RivalDepth,Rival) }.
how(View,Kernel,Focus,Way) :- explained(View,Kernel,Focus), shallowest(View,Kernel,Focus,Way).

% ---- What was had is traced back to the data by its plainest origin.
read(View,Part,Focus,Had,Known) :- how(View,Part,Focus,read),
    (Had,Known) = #min { (Rival,RivalFocus) : stands_clear_in(View,Part,Focus,Rival,RivalFocus) }.
traced(View,Had,Known) :- read(View,Part,Focus,Had,Known).
traced(View,Had,Known) :- how(View,Kernel,Focus,by(divide(Had,Known),Rest,RestFocus)).
traced(View,Had,Focus) :- carried(View,Kernel,Focus,chain(Had,Focus,had),Needed,NeededFocus).
traced(View,Had,exact) :- carried(View,Kernel,Focus,cases(Had,exact,had),Needed,NeededFocus).
traced(View,Had,exact) :- carried(View,Kernel,Focus,bridge(Had,Weights,Matrix),Mean,exact).
traced(View,Had,Known) :- got(View,Remainder,Narrowed,Kernel,Focus,sum(Had,Known)).
traced(View,Had,Known) :- got(View,Remainder,Narrowed,Kernel,Focus,fix(Had,Known,Component,Node)).
origin(View,Remainder,Narrowed,(Kernel,Way,Focus)) :- gives(View,Kernel,Focus,Way),
    remainder(View,Kernel,Focus,Remainder,Narrowed).
plainest(View,Remainder,Narrowed,Kernel,Focus,Way) :- have(View,Remainder,Narrowed),
    (Kernel,Way,Focus) = #min { Origin : origin(View,Remainder,Narrowed,Origin) }.
got(View,Remainder,Narrowed,Kernel,Focus,Way) :- traced(View,Remainder,Narrowed),
    plainest(View,Remainder,Narrowed,Kernel,Focus,Way).

% ---- The known c-components that were divided out or multiplied in on the way.
stripped(View,Kernel,Focus,Kernel) :- got(View,Remainder,Narrowed,Kernel,Focus,Way), Kernel != Remainder.
stripped(View,Kernel,Focus,Kernel) :- how(View,Kernel,Focus,known).
stripped(View,Kernel,Focus,Kernel) :- how(View,Kernel,Focus,by(multiply,Remainder,Narrowed)).
stripped(View,Had,Focus,Had) :- read(View,Part,Focus,Had,Known).
stripped(View,Kernel,Focus,Rest) :- stripped(View,Kernel,Focus,Tail), doubts(View,Tail,Component,Rest,Free,Doubt).

#show.
#show reached/3.  #show learnt/3.  #show carried/6.  #show how/4.  #show got/6.  #show read/5.  #show set_aside/5.
