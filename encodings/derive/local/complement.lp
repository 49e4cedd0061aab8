% Rule "complement", for a question that shows an indicator. Where the indicator says "missing", a kernel is its sum
% over both values less the kernel at "observed". A further source often gives a propensity only at "observed".

closes(View,Kernel) :- uses(odds), assumes(View,sources), asks_indicator(View), pursues(View,Kernel,exact).
raw(View,Summed) :- closing(View,Kernel,Observed,Summed).
both(View,Kernel,exact,Observed,exact,Whole,exact,complement) :-
    closing(View,Kernel,Observed,Summed), named(View,Summed,Whole).

% What is known at an open indicator is known at "missing" too.
seeks(View,Open,exact) :- closes(View,Missing), reopening(View,Missing,Open,Observed).
