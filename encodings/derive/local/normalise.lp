% Rules "normalise" and "odds": work with kernels that are known only up to a factor. The factor passes through
% a sum over what it does not mention, and cancels in a ratio. At an indicator's focus this is the odds argument.

loose(G,V) :- roles(G,V,I,S), effort(G,1), uses(normalise), not uses(odds).
loose(G,I) :- roles(G,V,I,S), effort(G,1), uses(odds), not uses(normalise).
loose(G,V?I) :- roles(G,V,I,S), effort(G,1), uses(odds), uses(normalise).

% How a c-component varies with a parent.
seeks(G,D,B) :- part(G,D,Doubt), loose(G,Loose), bit(G,B), B & Doubt & Loose > 0.

loosely(G,C,F) :- seeks(G,C,F), loose(G,Loose), F & Loose > 0.
unhides(G,k(A,H,P,Z),F,k(A,0,P,Z),F?H) :- loosely(G,k(A,H,P,Z),F), H > 0.
unhides(G,k(A,H,P,Z),F,k(A,H^B,P,Z),F?B) :- loosely(G,k(A,H,P,Z),F), effort(G,3), bit(G,B), B & H > 0.
peels(G,k(A,H,P,Z),F,B,F) :- loosely(G,k(A,H,P,Z),F), effort(G,3), bit(G,B), B & A & ~(H?P?Z?F) > 0.

% Two ways of knowing one kernel leave a factor in what both may mention.
both(G,C,F,C,F&-F,C,F&(F-1),join) :- loosely(G,C,F), F & (F-1) > 0.
