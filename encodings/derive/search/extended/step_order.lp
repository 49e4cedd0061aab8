% Rule "step-order": step 4 may go before step 3. A sum can break up a divisor that is known only whole.

widen(T,1;T,3) :- working(T), spare(T).
dividing(T) :- working(T), effort(T,Effort), Effort > 0.
