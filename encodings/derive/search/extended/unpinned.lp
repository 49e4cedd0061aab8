% A query that names indicators asks for every value of them, and of those above them. A kernel with pins is no answer.

move(T,unpinned,done,()) :- task(T,_,_,unpinned), not pin(T,_).
