% Rule "cases", for graphs that differ between an indicator's values: a kernel known at both values is known.

one_case(View,Missing,had) :- uses(odds), assumes(View,more), have(View,Missing,exact).
one_case(View,Missing,known) :- uses(odds), assumes(View,more), known(View,Missing,exact).
attempt(View,Open,exact,cases(Missing,exact,Whence),Observed,exact) :-
    one_case(View,Missing,Whence), reopening(View,Missing,Open,Observed).

% An aim that shows such an indicator, as the full law does, is sought at each of its values.
parts(View,Kernel) :- uses(odds), assumes(View,more), aim(View,Kernel,exact).
raw(View,Missing;View,Observed) :- at_values(View,Kernel,Missing,Observed).
two_cases(View,Kernel,Missing,Observed) :- at_values(View,Kernel,RawMissing,RawObserved),
    named(View,RawMissing,Missing), named(View,RawObserved,Observed).
parts(View,Missing;View,Observed) :- two_cases(View,Kernel,Missing,Observed).
both(View,Kernel,exact,Missing,exact,Observed,exact,cases) :- two_cases(View,Kernel,Missing,Observed).
factored(View,Missing,exact;View,Observed,exact) :- two_cases(View,Kernel,Missing,Observed).
