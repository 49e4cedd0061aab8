% Step 4(b)'s test as Figure 2 prints it: Pa(Ci) meets the partly observed variables in other than S.
% It is read in the projected graph, where a hidden variable is a latent and so no parent.

in_s(T,X) :- dividing(T), goal(T,X), indicator(X,_), not goal_hidden(T,X).
in_s(T,X) :- dividing(T), goal(T,Node), edge(X,Node), indicator(X,_), not goal_hidden(T,X).
in_pa(T,Part,X) :- apart(T,Part), component(T,Part,X), indicator(X,_), not hidden(T,X).
in_pa(T,Part,X) :- apart(T,Part), component(T,Part,Node), edge(X,Node), indicator(X,_), not hidden(T,X).
fails_test(T,Part) :- apart(T,Part), in_pa(T,Part,X) : in_s(T,X); in_s(T,X) : in_pa(T,Part,X).
