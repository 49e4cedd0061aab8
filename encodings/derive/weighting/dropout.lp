% Rule "dropout": the full law of a study that nobody returns to. It runs beside fixed_point.lp.
%
% The full law is the joint times the propensities, each at every value of its parents. A propensity that is known only
% where the earlier visits say "observed" is known everywhere, since after a dropout it is certain.

before(Earlier,Indicator) :- follows(Indicator,Earlier).
before(Earliest,Indicator) :- before(Earlier,Indicator), follows(Earlier,Earliest).
partly_known(Indicator) :- pins(Indicator,Parent), not before(Parent,Indicator).
partly_known(Indicator) :- stuck(Indicator).
% What a knot or a shadow hands back is known only where the indicator itself says "observed".
partly_known(Indicator) :- found(Indicator).
lacks_factor(Graph) :- weighted(Graph,Indicator), partly_known(Indicator).

whole_law(Graph,Indicator) :- query_is(Graph,full_law), assumes(Graph,dropout), not assumes(Graph,selection),
    weighted(Graph,Indicator), not lacks_factor(Graph).
#show whole_law/2.
