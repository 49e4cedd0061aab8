% Rule "any-s": start from the data kernel of any S that holds the smallest one.
% Revealing a variable pins one more indicator, but parts the c-components that it joined.

#const most_to_reveal = 8.

widen(T,3) :- starts(T).
choosing(T) :- starts(T), effort(T,3).
narrows(T) :- choosing(T).
revealable(T,X) :- choosing(T), relevant(T,X), indicator(X,_), not smallest(T,X).
too_many_to_reveal(T) :- choosing(T), #count { X : revealable(T,X) } > most_to_reveal.
flag(T,cut_short) :- too_many_to_reveal(T).

% Each S is built once, in ascending order.
larger(T,plus(smallest,node(X)),X) :- revealable(T,X).
larger(T,plus(S,node(X)),X) :- larger(T,S,Last), revealable(T,X), X > Last, not too_many_to_reveal(T).

move(T,reveal(S),next(reduce),(data(everything,minus(partial,S),indicators(S)),)) :-
    larger(T,S,_), not uses(shortcuts).
move(T,reveal(S),next(reduce),(data(everything,minus(partial,S),indicators(S)),sum(meet(nodes,relevant),hidden,pins))) :-
    larger(T,S,_), uses(shortcuts).
