% When REJ-M and Proposition 2 are tried.

seeks_joint(T) :- opens(T,joint).
weighs(T) :- opens(T,joint), effort(T,0), not uses(weighting).
move(T,Name,done,Effect) :- by_weights(T,Name), legal(T,Name,Effect).
requires(T,Goal) :- needs(T,Name,Goal), by_weights(T,Name), not uses(weighting).

tries_proposition_2(T) :- opens(T,factor), not uses(shortcuts).
starts_elsewhere(T) :- proposition_2(T), not uses(long_hand).
move(T,proposition2,done,Effect) :- legal(T,proposition2,Effect), effort(T,0).
