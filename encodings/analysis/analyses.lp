% The independences behind the usual analyses. The target is P(outcome | given). It runs beside seen_causes.lp.

% MCAR: the indicators are independent of the variables. MAR: of the partly observed ones, given the others.
% Both speak of the selected cases.
from((mcar;mar),Indicator) :- indicator(_,Indicator).
to(mcar,Variable) :- variable(_,Variable).
to(mar,Variable) :- indicator(Variable,_).
fixed(mar,Variable) :- variable(_,Variable), not indicator(Variable,_).
fixed((mcar;mar),Selection) :- selection(_,Selection).
absent(mar,Variable,Indicator) :- seen_cause(Variable,Indicator).

% Nothing is seen of a case that is left out, so whatever its selection depends on is hidden with it.
from(selection,Selection) :- selection(_,Selection).
to(selection,Variable) :- variable(_,Variable).

mechanism(mnar) :- connected(selection).
mechanism(mnar) :- connected(mcar), connected(mar).
mechanism(mar) :- connected(mcar), not mechanism(mnar).
mechanism(mcar) :- not connected(mcar), not mechanism(mnar).

% Complete cases serve if being complete, and selected, says nothing more of the outcome.
from(complete_case,Indicator) :- asked(Variable), indicator(Variable,Indicator).
from((complete_case;selected),Selection) :- selection(_,Selection).
to((complete_case;selected),Outcome) :- outcome(_,Outcome).
fixed((complete_case;selected),Variable) :- given(_,Variable).

#show mechanism/1.  #show reaches/2.
