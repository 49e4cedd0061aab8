% Never divide by the factor of R_X.
:- action(S,divide), touches(S,"R_X").
