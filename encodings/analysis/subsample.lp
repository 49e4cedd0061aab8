% Imputation within the cases in which some variables are observed (Little and Zhang 2011; Madley-Dowd and others 2025).
% It runs beside seen_causes.lp.

{ auxiliary(0,Variable) } :- variable(_,Variable), not asked(Variable).
uses(Variable) :- asked(Variable).
uses(Variable) :- auxiliary(_,Variable).
{ restricted(0,Variable) } :- uses(Variable), indicator(Variable,_).
required(Indicator) :- restricted(_,Variable), indicator(Variable,Indicator).
required(Selection) :- selection(_,Selection).
imputed(Variable) :- uses(Variable), indicator(Variable,Indicator), not required(Indicator).
:- not imputed(_).

% Being in the subsample says nothing more of the outcome, so the regression is the same there.
from(kept,Node) :- required(Node).
to(kept,Outcome) :- outcome(_,Outcome).
fixed(kept,Variable) :- given(_,Variable).

% Within it, the variables that are imputed are missing at random.
from(at_random,Indicator) :- imputed(Variable), indicator(Variable,Indicator).
to(at_random,Variable) :- imputed(Variable).
fixed(at_random,Variable) :- uses(Variable), not imputed(Variable).
fixed(at_random,Node) :- required(Node).
absent(at_random,Variable,Indicator) :- uses(Variable), seen_cause(Variable,Indicator).

:- connected(_).
#minimize { 1@2,Variable : restricted(_,Variable); 1@1,Variable : auxiliary(_,Variable) }.
% A case without its outcome tells little of the regression, so those are the first to go.
#minimize { 1@0,Variable : imputed(Variable), outcome(_,Variable) }.

#show auxiliary/2.  #show restricted/2.
