% Rule "unique": three knots whose factors are the only positive solution of the equations that the data set them.
% docs/calculus.md proves each. Further variables may be parents of any node, if nothing in the knot causes them.
#defined reveals/3.

cast(G,X,Y,Z,RX,RY,RZ) :- roles(G,V,I,0), reveals(G,RX,X), reveals(G,RY,Y), reveals(G,RZ,Z),
    RX != RY, RX != RZ, RY != RZ, I == RX+RY+RZ, 3 == #count { W : reveals(G,R,W) }.
mechanisms(G,X,Y,Z,RX,RY,RZ,PX&Knot,PY&Knot,PZ&Knot) :- cast(G,X,Y,Z,RX,RY,RZ), Knot = X+Y+Z+RX+RY+RZ,
    node(G,RX,PX,CX,0), node(G,RY,PY,CY,0), node(G,RZ,PZ,CZ,0), not entangled(G,X+Y+Z).
entangled(G,X+Y+Z) :- cast(G,X,Y,Z,RX,RY,RZ), node(G,B,Pa,Ch,Sib), B & (X+Y+Z+RX+RY+RZ) == 0, (Pa?Sib) & (X+Y+Z) > 0.
apart(G,A,B) :- node(G,A,Pa,Ch,Sib), node(G,B,Pa1,Ch1,Sib1), B & (Pa?Ch?Sib) == 0.
childless(G,X) :- roles(G,V,I,S), node(G,X,Pa,Ch,Sib), Ch & V == 0.

unique(G,concavity,X,Y,Z,RZ) :- mechanisms(G,X,Y,Z,RX,RY,RZ,Y+Z,X+Z+RZ,Y), apart(G,Z,X), apart(G,Z,Y).
unique(G,monotone,X,Y,Z,RX) :- mechanisms(G,X,Y,Z,RX,RY,RZ,Y+Z,Z+RZ,X+RX), apart(G,Z,X), apart(G,Z,Y).
unique(G,maximum,X,Y,Z,RY) :- mechanisms(G,X,Y,Z,RX,RY,RZ,Z+RY,X,Y+RX+RY), apart(G,Y,Z), childless(G,X).

#show.
#show unique/6.
