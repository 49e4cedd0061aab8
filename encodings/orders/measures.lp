% The best derivation. These rank below any preference of the user's.
#defined measure/1.  #defined concludes/2.  #defined observes/2.

% A kernel that two goals pass through is derived once.
#minimize { 1@-1000,Kernel : taken(Way), concludes(Way,Kernel), measure(steps) }.

% The most partly observed variables that one data kernel needs together; ties go to the shorter.
#minimize { 1@-1000,Nth : taken(Way), observes(Way,Count), Nth = 1..Count, measure(together) }.
#minimize { 1@-1001,Kernel : taken(Way), concludes(Way,Kernel), measure(together) }.
