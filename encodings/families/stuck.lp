% Leaves out of a family every graph whose joint the propensity fixed point derives. It runs beside that.
:- not stuck(_).
