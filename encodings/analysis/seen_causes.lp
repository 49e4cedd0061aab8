% A cause of missingness that is always seen when it acts is no hidden one: a recorded value, or one before a dropout.
#defined variable/2.  #defined follows/2.  #defined through_proxy/2.  #defined selection/2.

earlier(Indicator,Earlier) :- follows(Indicator,Earlier).
earlier(Indicator,Earliest) :- earlier(Indicator,Earlier), follows(Earlier,Earliest).
seen_cause(Variable,Indicator) :- through_proxy(Variable,Indicator).
seen_cause(Variable,Indicator) :- edge(Variable,Indicator), indicator(Variable,Own), earlier(Indicator,Own).

asked(Variable) :- outcome(_,Variable).
asked(Variable) :- given(_,Variable).
