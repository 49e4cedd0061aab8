% The paper's Theorem 3, for graphs without latents: the joint is recoverable if no indicator is an ancestor of the
% indicator of one of its own parents, or is that indicator itself.
spoilt :- confounded(_,_).
spoilt :- edge(X,R), indicator(X,R).
spoilt :- edge(X,R), indicator(_,R), indicator(X,RX), ancestor(R,RX).
recoverable :- not spoilt.
