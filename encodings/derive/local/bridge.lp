% Rule "bridge": sum out an indicator although its one child depends on hidden variables, the unknowns.
%
% Where the indicator says "missing" the kernel is had. The other term of the sum has the indicator's own factor at
% "observed", and the child's factor, an unknown function of the unknowns, still at "missing". That term is the sum of
% a kernel, Weights, times this function. If another kernel, Matrix, has the same factors in the unknowns, each row of
% Weights is a linear combination of its rows. So any function will do that has the right Mean in each row of Matrix.

spans(View,Had,Indicator,Child) :- uses(bridge), effort(View,1),
    only_child(View,Had,Indicator,Child), proxies(View,0), not follows(View,Child,Indicator).

raw(View,Weights;View,Matrix;View,Mean) :- system(View,Had,Result,Weights,Matrix,Mean).
bridge(View,Had,Result,Weights,Matrix,Mean) :- system(View,Had,Result,RawWeights,RawMatrix,RawMean),
    named(View,RawWeights,Weights), named(View,RawMatrix,Matrix), named(View,RawMean,Mean).

% Each of the three is sought only once those before it are proved.
need(View,Weights,exact) :- bridge(View,Had,Result,Weights,Matrix,Mean).
need(View,Matrix,exact) :- bridge(View,Had,Result,Weights,Matrix,Mean), proved(View,Weights,exact).
attempt(View,Result,exact,bridge(Had,Weights,Matrix),Mean,exact) :- bridge(View,Had,Result,Weights,Matrix,Mean),
    proved(View,Weights,exact), proved(View,Matrix,exact).
