% A back-door set (Pearl 1995), with the query's conditions in it.
#defined variable/2.  #defined for_precision/0.

after(Treatment) :- intervened(_,Treatment).
after(Child) :- after(Node), edge(Node,Child).

{ fixed(back_door,Variable) } :- variable(_,Variable), not after(Variable), not outcome(_,Variable).
:- given(_,Variable), not fixed(back_door,Variable).
from(back_door,Treatment) :- intervened(_,Treatment).
to(back_door,Outcome) :- outcome(_,Outcome).
absent(back_door,Treatment,Child) :- intervened(_,Treatment), edge(Treatment,Child).
:- connected(back_door).

% A direct cause of the outcome, or of a mediator, takes noise out of the outcome.
leads_on(Outcome) :- outcome(_,Outcome).
leads_on(Mediator) :- leads_on(Node), edge(Mediator,Node), after(Mediator), not intervened(_,Mediator).
predicts(Variable) :- for_precision, leads_on(Node), edge(Variable,Node).

% Each partly observed variable costs further weights. After that, take what predicts, and else as little as can be.
#minimize { 1@3,Variable : fixed(back_door,Variable), indicator(Variable,_) }.
#maximize { 1@2,Variable : fixed(back_door,Variable), predicts(Variable) }.
#minimize { 1@1,Variable : fixed(back_door,Variable) }.
#show fixed/2.
