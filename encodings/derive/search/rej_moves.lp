% When REJ is tried.
#defined factorises_at/2.

factorises(T) :- opens(T,joint), effort(T,0), not uses(weighting).
factorises(T) :- factorises_at(T,Effort), effort(T,Effort).
move(T,rej,done,(Effect,)) :- legal(T,rej,Effect).
requires(T,Goal) :- needs(T,rej,Goal).
