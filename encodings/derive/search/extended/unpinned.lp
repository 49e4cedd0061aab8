% The full law is asked for at every value of the indicators, so a kernel with pins does not answer it.

move(T,unpinned,done,()) :- task(T,_,full_law,unpinned), not pin(T,_).
