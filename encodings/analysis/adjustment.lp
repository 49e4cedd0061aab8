% A smallest back-door set for one treatment (Pearl 1995), with the query's conditions in it.
#defined variable/2.

after(T) :- intervened(_,T).
after(Child) :- after(Node), edge(Node,Child).

{ fixed(back_door,Z) } :- variable(_,Z), not after(Z), not outcome(_,Z).
:- given(_,Z), not fixed(back_door,Z).
from(back_door,T) :- intervened(_,T).
to(back_door,Y) :- outcome(_,Y).
absent(back_door,T,Child) :- intervened(_,T), edge(T,Child).
:- connected(back_door).

% Each partly observed variable costs further weights.
#minimize { 1@2,Z : fixed(back_door,Z), indicator(Z,_); 1@1,Z : fixed(back_door,Z) }.
#show fixed/2.
