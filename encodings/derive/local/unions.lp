% Dividing and multiplying by several c-components at once. It is seldom needed.

% If several other c-components hinder the reading of a part, their product may be had where none is alone.
asked(View,Rest,Focus) :- effort(View,3), parted(View,Had,Focus,Part,Rest,Others).
rests(View,Part,Focus,Rest,Focus,divide(Had,Known)) :- hindered(View,Part,Focus,Had,Known,Rest),
    first(View,Rest,Component,Tail,Free), Tail != one.
need(View,Rest,Focus) :- rests(View,Part,Focus,Rest,Focus,divide(Had,Known)).

% A kernel is the product of two lots of its c-components. That is tried where one lot is part of something had.
halving(View,Kernel,Focus) :- effort(View,3), seeks(View,Kernel,Focus).
both(View,Kernel,Focus,Left,Focus,Right,Focus,multiply) :- halves(View,Kernel,Focus,Left,Right), clear(View,Left,_).
both(View,Kernel,Focus,Left,Focus,Right,Focus,multiply) :- halves(View,Kernel,Focus,Left,Right), clear(View,Right,_).
