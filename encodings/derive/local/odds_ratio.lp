% Rule "odds-ratio". Only the c-components that mention both variables of the pair bear on their odds ratio.

raw(View,Raw) :- odds_kernel(View,Raw).
wanted(View,Kernel) :- odds_kernel(View,Raw), named(View,Raw,Kernel).

% An unknown factor that leaves out one of the pair cancels, so a focus on either will do.
usable(View,Had,exact) :- have(View,Had,exact).
usable(View,Had,Focus) :- have(View,Had,Focus), in_focus(View,Focus,Node), in_pair(View,Node).

% Go through the c-components of the wanted kernel, and of each usable one.
dissects(View,Kernel,Kernel) :- wanted(View,Kernel).
dissects(View,Had,Had) :- usable(View,Had,Focus).
dissects(View,Kernel,Rest) :- dissects(View,Kernel,Tail), first(View,Tail,Component,Rest,Free).
opened(View,Kernel) :- wanted(View,Kernel).
target(View,Component) :- wanted(View,Kernel), mentions_both(View,Kernel,Component).

% A target is given by a kernel in which it alone mentions both, or by a proof of its own.
impure(View,Had) :- mentions_both(View,Had,One), mentions_both(View,Had,Other), One != Other.
yields(View,Component,Had,Focus) :- target(View,Component), mentions_both(View,Had,Component), not impure(View,Had),
    usable(View,Had,Focus).
need(View,Component,Node) :- target(View,Component), in_pair(View,Node).
provable(View,Component,Node) :- target(View,Component), in_pair(View,Node), proved(View,Component,Node).
proof(View,Had,Focus,0,had) :- yields(View,Component,Had,Focus).
traced(View,Had,Focus) :- how(View,Had,Focus,had).
serves(View,Component,Had,Focus) :- yields(View,Component,Had,Focus).
serves(View,Component,Component,Node) :- provable(View,Component,Node).

% The odds ratio is reached once every target is served.
reached(View,Kernel,Focus) :- serves(View,Component,Kernel,Focus), serves(View,Other,_,_) : target(View,Other);
    (Kernel,Focus) = #min { (Rival,RivalFocus) : serves(View,Component,Rival,RivalFocus) }.
