% What every rule of derivation shares. docs/encodings.md describes the protocol.
#defined effort/2.  #defined uses/1.  #defined move/4.  #defined needs/3.  #defined awaits/3.
#defined member/3.  #defined widen/2.  #defined requires/2.  #defined flag/2.

opens(T,Kind) :- task(T,_,Kind,open).

% REQ may assemble a divisor from pieces, but no other goal (paper/divisors.lp).
% The rule "multiply" lifts that restriction, so that one kind of goal serves for both.
divisor_kind(known) :- not uses(multiply).
divisor_kind(factor) :- uses(multiply).

#show move/4.  #show needs/3.  #show awaits/3.  #show member/3.
#show widen/2.  #show requires/2.  #show flag/2.
