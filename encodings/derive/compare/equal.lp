% Take two models with the same data, and let L(T) be the logarithm of the ratio of a term in the two.
% Linear algebra gives ratio(T,Number), one number for all terms whose L is known to be equal, and free(T,X).
#defined sum/3.  #defined split/3.  #defined ratio/2.  #defined free/2.

% Sum: a ratio that does not depend on X comes out of the sum over X.
by(sum,T,X,S) :- sum(T,X,S), free(T,X), ratio(T,Number), not ratio(S,Number).

% Two of three: if T = T0 + T1 and two of their ratios are equal, all three are.
by(two_of_three,T0,T1,T) :- split(T0,T1,T), ratio(T0,Number), ratio(T1,Number), not ratio(T,Number).
by(two_of_three,T0,T1,T) :- split(T0,T1,T), ratio(T0,Number), ratio(T,Number), not ratio(T1,Number).
by(two_of_three,T0,T1,T) :- split(T0,T1,T), ratio(T1,Number), ratio(T,Number), not ratio(T0,Number).

#show by/4.
