% Dividing and multiplying by several c-components at once. It is seldom needed.

% If several other c-components hinder the reading of a part, their product may be had where none is alone.
dividing(View,Part,Focus) :- effort(View,2), seeks(View,Part,Focus).
opened(View,Rest) :- effort(View,2), parted(View,Had,Focus,Part,Rest,Others).
rests(View,Part,Focus,Rest,Focus,divide(Had,Known)) :- effort(View,2), hindered(View,Part,Focus,Had,Known,Rest),
    first(View,Rest,Component,Tail,Free), Tail != one.

% A kernel is the product of two lots of its c-components. That is tried where one lot is part of something had.
halving(View,Kernel) :- effort(View,2), seeks(View,Kernel,Focus).
stands_apart(View,Part) :- effort(View,2), clear(View,Part,Focus).
lots(View,Kernel,Left,Right) :- halves(View,Kernel,Left,Right), stands_apart(View,Left).
lots(View,Kernel,Right,Left) :- halves(View,Kernel,Left,Right), stands_apart(View,Right).
both(View,Kernel,Focus,Part,Focus,Other,Focus,multiply) :- seeks(View,Kernel,Focus), lots(View,Kernel,Part,Other).
