% Rule "chain", forward: a kernel in which nodes are summed, times their ratio, is the kernel in which they are not.
% attempt(View,Kernel,Focus,Way,Needed,NeededFocus) gives the next round a kernel, once what it needs is proved.

summed(View,Had,Focus,had) :- effort(View,1), uses(chain), have(View,Had,Focus).
summed(View,Component,exact,known) :- effort(View,1), uses(chain), known(View,Component,exact).

% Only a conditional source is had up to a factor. Once that is known it is no longer had, but its ratio may come later.
conditioned(View) :- source_kernel(View,Number,Kernel,Outcome,Given), Given > 0.
summed(View,Component,Focus,known) :- effort(View,2), uses(chain), conditioned(View), known(View,Component,Focus).

% Bring back all the hidden nodes at once or, at the highest effort, any one of them.
fills(View,Summed) :- summed(View,Summed,Focus,Whence).
swells(View,Summed) :- summed(View,Summed,Focus,Whence), effort(View,2).
attempt(View,Whole,Focus,chain(Summed,Focus,Whence),Whole,Hidden) :-
    summed(View,Summed,Focus,Whence), restoring_all(View,Summed,Hidden,Whole).
attempt(View,Larger,Focus,chain(Summed,Focus,Whence),Larger,Node) :-
    summed(View,Summed,Focus,Whence), effort(View,2), restoring(View,Summed,Node,Larger).
