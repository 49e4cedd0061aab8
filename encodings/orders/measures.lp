% The best derivation. These rank below any preference of the user's.
% makes(Way,Step); concludes(Step,Kernel); rests_on(Step,Kernel); observes(Step,Count); ends_in(Answer,Kernel).
#defined measure/1.  #defined makes/2.  #defined concludes/2.  #defined rests_on/2.  #defined observes/2.
#defined ends_in/2.

% The length of an order breaks ties. A kernel that two goals pass through counts once.
made(Step) :- taken(Way), makes(Way,Step).
#minimize { 1@-1001,Kernel : made(Step), concludes(Step,Kernel) }.

% A derivation reaches each kernel by one route, and leaves out the steps that only another route needs.
used(Kernel) :- measure(_), needed(Answer), ends_in(Answer,Kernel).
1 { kept(Step) : concludes(Step,Kernel), made(Step) } 1 :- used(Kernel).
used(Kernel) :- kept(Step), rests_on(Step,Kernel).
derived(Kernel) :- kept(Step), concludes(Step,Kernel), derived(Premise) : rests_on(Step,Premise).
:- used(Kernel), not derived(Kernel).

#minimize { 1@-1000,Kernel : used(Kernel), measure(steps) }.

% The most partly observed variables that one data kernel needs together.
#minimize { 1@-1000,Nth : kept(Step), observes(Step,Count), Nth = 1..Count, measure(together); 0@-1000 : measure(_) }.
