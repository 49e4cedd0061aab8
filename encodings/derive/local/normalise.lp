% Rules "normalise" and "odds": work with kernels that are known only up to a factor. The factor passes through
% a sum over what it does not mention, and cancels in a ratio. At an indicator's focus this is the odds argument.

loose(View,Node) :- variable(View,Node), effort(View,1), uses(normalise).
loose(View,Node) :- indicator(View,Node), effort(View,1), uses(odds).
loose_focus(View,Focus) :- in_focus(View,Focus,Node), loose(View,Node).
loosely(View,Kernel,Focus) :- seeks(View,Kernel,Focus), loose_focus(View,Focus).

% How a c-component varies with a parent is worth knowing, even where the c-component itself cannot be had.
seeks(View,Component,Parent) :- doubted(View,Component,Parent,parent), loose(View,Parent).

% Hidden nodes that are brought back join the focus, so that the unknown factor passes through their sum.
swells(View,Kernel) :- effort(View,2), loosely(View,Kernel,Focus).
unhides(View,Kernel,Focus,Whole,Wider) :- widening_all(View,Kernel,Focus,Whole,Wider).
unhides(View,Kernel,Focus,Larger,Wider) :- widening(View,Kernel,Focus,Larger,Wider).

% The chain rule holds at a node outside the focus too.
peels(View,Kernel,Focus,Node,Summed,Focus) :- effort(View,2), may_peel(View,Kernel,Focus,Node,Summed),
    loose_focus(View,Focus), outside(View,Focus,Node).

% Rule "join". Two ways of knowing one kernel leave a factor only in what both may mention.
both(View,Kernel,Focus,Kernel,Lowest,Kernel,Others,join) :- loosely(View,Kernel,Focus), splitting(View,Focus,Lowest,Others).
