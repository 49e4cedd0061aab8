% Rule "cases", for graphs that differ between an indicator's values: a kernel known at both values is known.

one_case(View,Missing,had) :- have(View,Missing,exact).
one_case(View,Missing,known) :- known(View,Missing,exact).
attempt(View,Open,exact,cases(Missing,exact,Whence),Observed,exact) :-
    one_case(View,Missing,Whence), reopening(View,Missing,Open,Observed).
