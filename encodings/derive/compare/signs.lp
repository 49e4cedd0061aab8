% Forms are combinations of the L of terms. Each has a number, and its negative has the negative number.
% class(Form,Class): the forms of a class have one sign at each point. Linear algebra gives the other facts.
#defined gaps/4.  #defined class/2.  #defined adds/3.  #defined steady/3.  #defined shifts/3.  #defined summand/3.

alike(U,V) :- asked(U,V), class(U,Class), class(V,Class).

% Sign: if T = T0 + T1, then L(T) lies between L(T0) and L(T1). The three gaps among them have one sign.
asked(Lower,Upper;Lower,Whole) :- gaps(_,Lower,Upper,Whole).
sign(Split) :- gaps(Split,Lower,Upper,Whole), not alike(Lower,Upper).
sign(Split) :- gaps(Split,Lower,Upper,Whole), not alike(Lower,Whole).

% Cone: if U and V have one sign, so has their sum W.
adds(U,V,W,Class) :- adds(U,V,W), class(U,Class).
cone(U,V) :- adds(U,V,W,Class), class(V,Class), not class(W,Class).

% Signed sum: U is L(T) and something that is free of X, and has the sign of F, which is free of X.
% The inequality then holds at every X, and so for the sum of T over X.
bounded(U,X,Rest,F) :- shifts(U,X,Rest), class(U,Class), steady(Class,X,F).
signed_sum(Sum,U,F) :- bounded(U,X,Rest,F), summand(Sum,X,Rest).

% Zero: a form has the sign of its own negative.
zero(U) :- class(U,Class), class(-U,Class), U > 0.

#show sign/1.  #show cone/2.  #show signed_sum/3.  #show zero/1.
