% Sum out R_Y last: after it, the work on that factor only reads off the result.
:- action(S,sum), touches(S,"R_Y"), before(S,T), action(T,(sum;divide;fix)).
