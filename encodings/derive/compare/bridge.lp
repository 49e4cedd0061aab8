% Bridge: read A(x), B(x,y) and C(y) as a row, a matrix and a column. If L(B) is free of x and y, L(AB) of y, and L(BC)
% of x, then L(ABC) = L(AB) + L(BC) - L(B). steady(Nodes,Hidden,Values,Free): L of that term is free of these variables.
#defined wing/4.  #defined steady/4.

% side(B,A,X,Free): B is free of X, and the sum of A B over X is free of Free.
side(t(N-A,H&~A,V&Bits),t(A,H&A,V&~Bits),X,Free) :- wing(N,H,X,A), steady(N,H+X,V,Free), set(N-A,_,_,Bits),
    steady(N-A,H&~A,V&Bits,Own), X & Own = X.

% A and C share no node and no latent, and neither mentions what is summed on the other's side.
bridge(t(A,G,U),X,t(B,H,V),Y,t(C,K,W)) :- side(t(B,H,V),t(A,G,U),X,Left), side(t(B,H,V),t(C,K,W),Y,Right), A < C,
    Y & Left = Y, X & Right = X, set(A,Row,Siblings,_), set(C,Column,_,_),
    (A ? Siblings) & C = 0, Row & (K ? Y) = 0, Column & (G ? X) = 0.

#show bridge/5.
