% A sensitivity analysis states what the trouble does to a stuck indicator, and the data then give the rest of its
% propensity. It runs beside trouble.lp and districts.lp, as shadows.lp does.
% One that sticks by a later indicator of its district would stay stuck, so it waits for that one.
candidate(Indicator) :- stuck(Indicator), weighted(_,Indicator), not stuck(Later) : after(Indicator,Later).

% An indicator is weighted only after the later ones of its district.
weight(Later) :- weight(Indicator), after(Indicator,Later).
