% The kernel of P(y | x, do(t)): the variables outside T, with all but X and Y hidden.
% Only its c-components whose scope meets Y matter. Their nodes are the target.
#defined asks/1.

in(T,Node) :- asks(T), over(T,G), outcome(G,Node).
in(T,Node) :- asks(T), over(T,G), given(G,Node).
in(T,Parent) :- asks(T), in(T,Node), over(T,G), edge(Parent,Node), not intervened(G,Parent).
hidden(T,Node) :- asks(T), in(T,Node), over(T,G), not outcome(G,Node), not given(G,Node).
split(T) :- asks(T).

target_part(T,Part) :- asks(T), over(T,G), outcome(G,Y), component(T,Part,Y).
target_part(T,Part) :- asks(T), over(T,G), outcome(G,Y), edge(Y,Child), component(T,Part,Child).
target(T,Node) :- target_part(T,Part), component(T,Part,Node).
