% The six kernel rules, applied forward and without a goal. A kernel from which Lemma 2 can take
% something is only split, since multiplying gives it back; the others are prime. A product
% (closure_products.lp) is kept whole for the one sum, division or ratio that needs it.

closing(T) :- task(T,_,_,closure).
product(T) :- task(T,_,_,product).
split(T) :- closing(T).
split(T) :- product(T).
several_parts(T) :- part(T,Part), part(T,Other), Part < Other.
shut(T,Part) :- pin_ancestor(T,Node), component(T,Part,Node).
member(T,part(Part),Node) :- component(T,Part,Node), task(T,_,none,_).

% ---- extract, and divide by what was extracted.
loose(T,Part) :- closing(T), several_parts(T), part(T,Part), not shut(T,Part).
move(T,extract(Part),next(closure),(extract(part(Part),hidden,pins),)) :- loose(T,Part).
member(T,loose,Node) :- loose(T,Part), component(T,Part,Node), shut(T,_).
move(T,step4a,next(closure),(divide(minus(nodes,loose),hidden,pins),)) :- loose(T,_), shut(T,_).

prime(T) :- closing(T), not loose(T,_).
flag(T,prime) :- prime(T).
flag(T,multiplicand) :- prime(T).
flag(T,multiplicand) :- product(T).
move(T,known,answers(goal(factor,nodes,hidden,empty)),()) :- prime(T).

% ---- sum. In a product, a node that one c-component alone mentions was summed before multiplying.
free(T,Node) :- task(T,_,none,_), in(T,Node), not loose(T,_), not hidden(T,Node), not pin(T,Node).
shared(T,Node) :- free(T,Node), edge(Node,Child), component(T,Part,Child), not component(T,Part,Node).
move(T,inner_sum(Node),next(closure),(sum(nodes,plus(hidden,node(Node)),pins),)) :- prime(T), free(T,Node).
move(T,inner_sum(Node),next(closure),(sum(nodes,plus(hidden,node(Node)),pins),)) :- product(T), shared(T,Node).

% ---- divide, by a known union of c-components. A prime that has several holds a pin.
holds_pin(T,Part) :- task(T,_,none,_), pin(T,Node), component(T,Part,Node).
dividend(T) :- prime(T), several_parts(T).
dividend(T) :- product(T), holds_pin(T,Part), holds_pin(T,Other), Part < Other.
union(T,part(Part),Part,1) :- dividend(T), part(T,Part).
union(T,plus(U,part(Part)),Part,Size+1) :- union(T,U,Last,Size), part(T,Part), Part > Last.
union_with_pin(T,part(Part)) :- dividend(T), holds_pin(T,Part).
union_with_pin(T,plus(U,part(Part))) :- union(T,plus(U,part(Part)),_,_), holds_pin(T,Part).
union_with_pin(T,plus(U,Last)) :- union(T,plus(U,Last),_,_), union_with_pin(T,U).
part_count(T,Count) :- dividend(T), Count = #count { Part : part(T,Part) }.
divides_by(T,U) :- prime(T), union(T,U,_,1).
divides_by(T,U) :- union_with_pin(T,U), union(T,U,_,Size), part_count(T,Count), 1 < Size, Size < Count.
move(T,divide(U),next(closure),(divide(minus(nodes,U),hidden,plus(pins,borrowed)),)) :- divides_by(T,U).
awaits(T,divide(U),goal(factor,U,hidden,empty)) :- divides_by(T,U).

% ---- fix, and the ratios that it divides by.
fixing(T) :- prime(T), uses(fix).
forward_fix(T,Part,Node) :- prime(T), fixable(T,Part,Node).
move(T,fix(Node),next(closure),(fix(minus(nodes,node(Node)),hidden,plus(pins,borrowed)),)) :- forward_fix(T,_,Node).
awaits(T,fix(Node),goal(ratio,part(Part),hidden,node(Node))) :- forward_fix(T,Part,Node).
move(T,ratio(Node),answers(goal(ratio,part(Part),hidden,node(Node))),(ratio(part(Part),hidden,pins,node(Node)),)) :-
    forward_fix(T,Part,Node), free(T,Node), not shared(T,Node).

% ---- The query's own ratio, from the c-components that mention its outcome.
lacks_outcome(T) :- task(T,G,none,_), outcome(G,Y), not free(T,Y).
mentions_outcome(T,Part) :- task(T,G,none,_), not lacks_outcome(T), outcome(G,Y), component(T,Part,Y).
mentions_outcome(T,Part) :- task(T,G,none,_), not lacks_outcome(T), outcome(G,Y), edge(Y,Child), component(T,Part,Child).
member(T,around_outcome,Node) :- mentions_outcome(T,Part), component(T,Part,Node).
move(T,ratio,answers(goal(ratio,around_outcome,hidden,outcome)),(ratio(around_outcome,hidden,pins,outcome),)) :-
    mentions_outcome(T,_).
