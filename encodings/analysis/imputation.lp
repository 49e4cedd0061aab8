% Imputation from a set of variables is valid if those variables, taken alone, are missing at random.
% A trial is one such set: the model's variables and some auxiliary ones. It runs beside seen_causes.lp.
#defined auxiliary/2.  #defined choose/0.

trial(chosen).
uses(Trial,Variable) :- trial(Trial), asked(Variable).
uses(Trial,Variable) :- trial(Trial), auxiliary(_,Variable).

from(Trial,Indicator) :- uses(Trial,Variable), indicator(Variable,Indicator).
to(Trial,Variable) :- uses(Trial,Variable), indicator(Variable,_).
fixed(Trial,Variable) :- uses(Trial,Variable), not indicator(Variable,_).
fixed(Trial,Selection) :- trial(Trial), selection(_,Selection).
absent(Trial,Variable,Indicator) :- uses(Trial,Variable), seen_cause(Variable,Indicator).

% Either look for the valid sets that have no variable to spare,
{ auxiliary(0,Variable) } :- choose, variable(_,Variable), not asked(Variable).
:- choose, connected(chosen).
#heuristic auxiliary(0,Variable) : variable(_,Variable). [1,false]

% or judge a given set, and that set with each other variable added.
trial(with(Variable)) :- not choose, variable(_,Variable), not asked(Variable).
uses(with(Variable),Variable) :- trial(with(Variable)).
spoils(0,Variable) :- connected(with(Variable)), not connected(chosen).
open_to(0,Variable) :- reaches(chosen,Variable).

#show auxiliary/2.  #show spoils/2.  #show open_to/2.
