% What is needed, and how it follows from what is had: proof(View,Kernel,Focus,Depth,Way).
% A rule says rests(...) if a kernel follows from one other, and both(...) if it follows from two.
#defined goal/3.  #defined glances/1.
#const deepest = 12.

% ---- The aim is a stuck propensity, or the kernel of the question. A conditional needs it only at its outcome.
aim(View,Kernel,Focus) :- goal(View,Kernel,Focus).
raw(View,Raw) :- question_kernel(View,Raw,Outcome,Given).
aim(View,Kernel,Outcome) :- question_kernel(View,Raw,Outcome,Given), Given > 0, named(View,Raw,Kernel).
aim(View,Kernel,exact) :- question_kernel(View,Raw,Outcome,0), named(View,Raw,Kernel).
need(View,Kernel,Focus) :- aim(View,Kernel,Focus).

% Any c-component of something had may stand in the way. So seek each, and its ratio at each of its own nodes.
% A glance seeks only the aim, which often follows at once from a kernel that the round before has added.
obstacle(View,Component,Doubt) :- holds(View,Had,Focus,Component,Doubt), not glances(View).
seeks(View,Component,exact) :- obstacle(View,Component,Doubt).
seeks(View,Component,Node) :- doubted(View,Component,Node,own).
opened(View,Kernel) :- seeks(View,Kernel,Focus).
focus(View,Focus) :- seeks(View,Kernel,Focus).

% ---- Rule "multiply". Known c-components are put in afterwards, so only the remainder is left to seek.
asked(View,Kernel,Focus) :- need(View,Kernel,Focus).
reduces(View,Kernel,Focus,Remainder,Narrowed) :- need(View,Kernel,Focus), remainder(View,Kernel,Focus,Remainder,Narrowed).
seeks(View,Remainder,Narrowed) :- reduces(View,Kernel,Focus,Remainder,Narrowed), Narrowed > 0.
proof(View,Kernel,Focus,0,known) :- reduces(View,Kernel,Focus,Remainder,0).
rests(View,Kernel,Focus,Remainder,Narrowed,multiply) :- reduces(View,Kernel,Focus,Remainder,Narrowed), Narrowed > 0,
    (Kernel,Focus) != (Remainder,Narrowed).

% ---- Rules "divide" and "ratio". It is part of something had, whose other parts are known or do not matter.
proof(View,Kernel,Focus,0,read) :- stands_clear(View,Kernel,Focus).

% ---- What is proved in one round is known only in the next. The aim does not wait for that: its c-components are
% multiplied, and those that hinder its reading are divided out, as soon as each is proved.
pressing(View,Remainder,Narrowed) :- aim(View,Kernel,Focus), reduces(View,Kernel,Focus,Remainder,Narrowed), Narrowed > 0.
dividing(View,Part,Focus) :- pressing(View,Part,Focus).
hurries(View,Part,Focus,Rest,divide(Had,Known)) :- pressing(View,Part,Focus), hindered(View,Part,Focus,Had,Known,Rest).
rests(View,Part,Focus,Rest,Focus,Way) :- hurries(View,Part,Focus,Rest,Way).
need(View,Rest,Focus) :- rests(View,Part,Focus,Rest,Focus,divide(Had,Known)).

factored(View,Kernel,Focus) :- aim(View,Kernel,Focus).
factored(View,Rest,Focus) :- hurries(View,Part,Focus,Rest,Way).
factored(View,Rest,Focus) :- factors(View,Kernel,Focus,Component,Rest).
factors(View,Kernel,Focus,Component,Rest) :- factored(View,Kernel,Focus), first(View,Kernel,Component,Rest,Free), Rest != one.
both(View,Kernel,Focus,Component,Focus,Rest,Focus,multiply) :- factors(View,Kernel,Focus,Component,Rest).

% Below the highest effort, only single c-components are pursued further.
pursues(View,Component,Focus) :- seeks(View,Component,Focus), first(View,Component,Component,Rest,Free).
pursues(View,Kernel,Focus) :- seeks(View,Kernel,Focus), effort(View,2).

% ---- Rule "sum". It is the sum of a kernel in which one hidden node, or every one, is brought back.
swells(View,Kernel) :- pursues(View,Kernel,exact).
fills(View,Kernel) :- seeks(View,Kernel,Focus), effort(View,1).
unhides(View,Kernel,exact,Larger,exact) :- pursues(View,Kernel,exact), restoring(View,Kernel,Node,Larger).
unhides(View,Kernel,exact,Whole,exact) :- seeks(View,Kernel,exact), effort(View,1), restoring_all(View,Kernel,Hidden,Whole).
need(View,Larger,Wider) :- unhides(View,Kernel,Focus,Larger,Wider).
rests(View,Kernel,Focus,Larger,Wider,sum) :- unhides(View,Kernel,Focus,Larger,Wider).

% ---- Rule "chain". A kernel is its ratio at a node times its sum over that node. Lemma 2 is this, repeated.
shrinks(View,Kernel) :- pursues(View,Kernel,Focus).
may_peel(View,Kernel,Focus,Node,Summed) :- pursues(View,Kernel,Focus), summing(View,Kernel,Node,Summed).
peels(View,Kernel,exact,Node,Summed,exact) :- may_peel(View,Kernel,exact,Node,Summed).
peels(View,Kernel,Focus,Node,Summed,Rest) :- may_peel(View,Kernel,Focus,Node,Summed), dropping(View,Focus,Node,Rest).
need(View,Kernel,Node) :- peels(View,Kernel,Focus,Node,Summed,Rest).

% The sum is sought only once the ratio is proved.
margin(View,Kernel,Focus,Node,Summed,Rest) :- peels(View,Kernel,Focus,Node,Summed,Rest), proved(View,Kernel,Node).
raw(View,Summed) :- margin(View,Kernel,Focus,Node,Summed,Rest).
both(View,Kernel,Focus,Kernel,Node,Margin,Rest,chain) :- margin(View,Kernel,Focus,Node,Summed,Rest), named(View,Summed,Margin).

% ---- Proofs. A deeper one is found in the next round, which starts from what this one learns.
% Of two premises, the second is sought only once the first is proved.
need(View,One,OneFocus) :- both(View,Kernel,Focus,One,OneFocus,Other,OtherFocus,Rule).
need(View,Other,OtherFocus) :- both(View,Kernel,Focus,One,OneFocus,Other,OtherFocus,Rule), proved(View,One,OneFocus).
proof(View,Kernel,Focus,Depth+1,by(Rule,One,OneFocus)) :- rests(View,Kernel,Focus,One,OneFocus,Rule),
    depth(View,One,OneFocus,Depth), Depth < deepest.
proof(View,Kernel,Focus,Depth+OtherDepth+1,by(Rule,One,OneFocus,Other,OtherFocus)) :-
    both(View,Kernel,Focus,One,OneFocus,Other,OtherFocus,Rule),
    depth(View,One,OneFocus,Depth), depth(View,Other,OtherFocus,OtherDepth), Depth + OtherDepth < deepest.
depth(View,Kernel,Focus,Depth) :- proof(View,Kernel,Focus,Depth,Way).
proved(View,Kernel,Focus) :- depth(View,Kernel,Focus,Depth).
