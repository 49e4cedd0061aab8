% The independences behind the usual analyses. The target is P(outcome | given).
#defined variable/2.  #defined follows/2.  #defined through_proxy/2.

% A cause of missingness that is always seen when it acts is no hidden one: a recorded value, or one before a dropout.
earlier(R,Earlier) :- follows(R,Earlier).
earlier(R,Earliest) :- earlier(R,Earlier), follows(Earlier,Earliest).
seen_cause(X,R) :- through_proxy(X,R).
seen_cause(X,R) :- edge(X,R), indicator(X,RX), earlier(R,RX).

% MCAR: the indicators are independent of the variables. MAR: of the partly observed ones, given the others.
from((mcar;mar),R) :- indicator(_,R).
to(mcar,X) :- variable(_,X).
to(mar,X) :- indicator(X,_).
fixed(mar,X) :- variable(_,X), not indicator(X,_).
absent(mar,X,R) :- seen_cause(X,R).

mechanism(mcar) :- not connected(mcar).
mechanism(mar) :- connected(mcar), not connected(mar).
mechanism(mnar) :- connected(mcar), connected(mar).

% Complete cases serve if being complete says nothing more of the outcome. If it says nothing more of the
% conditions, given the outcome, they still give odds ratios.
asked(X) :- outcome(_,X).
asked(X) :- given(_,X).
from((complete_case;odds_ratio),R) :- asked(X), indicator(X,R).
to(odds_ratio,X) :- given(_,X).
to(complete_case,Y) :- outcome(_,Y).
fixed(complete_case,X) :- given(_,X).
fixed(odds_ratio,Y) :- outcome(_,Y).

#show mechanism/1.  #show reaches/2.
