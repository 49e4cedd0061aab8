% Where weighting cannot give the whole joint, it may still give the factor of a c-component C of the variables. That is
% read like a propensity, and a stuck indicator may be selected if it does not descend from C. It runs beside districts.lp.
% C is named by its lowest node. At a second attempt -C, the factors that first attempts gave may serve as weights too.
is_indicator(R) :- indicator(_,R).
together(X,X) :- outcome(_,X).
together(X,B) :- together(X,A), confounded(A,B), not is_indicator(B).
piece(C,X) :- together(C,X), C <= Y : together(C,Y).
reading(C,X) :- piece(C,X).
reading(-C,X) :- piece(C,X).

shows(C,R) :- reading(C,X), indicator(X,R).
shows(C,R) :- reading(C,X), arrow(Parent,X), indicator(Parent,R).
costs(J,R) :- needs(J,R), is_indicator(J).
costs(X,R) :- piece(X,X), shows(X,R).

% What weighting cannot cut off from C. An indicator that shares a latent with C counts as its child.
under(C,X) :- piece(C,X).
under(-C,X) :- piece(C,X), unread(C).
reaches(C,J) :- under(C,X), reading(C,X), confounded(X,J), is_indicator(J).
reaches(C,J) :- under(C,Node), arrow(Node,J).
under(C,X) :- reaches(C,X), not is_indicator(X), C > 0.
under(C,X) :- reaches(C,X), not is_indicator(X), confounded(X,_).
under(C,X) :- reaches(C,X), unread(X), C < 0.
under(C,J) :- reaches(C,J), stuck(J).
under(C,J) :- reaches(C,J), costs(J,R), under(C,R).
unread(C) :- shows(C,R), under(C,R).
read(C) :- under(C,_), not unread(C).

edge_of(C,J) :- read(C), reaches(C,J), not under(C,J).
past(C,J) :- edge_of(C,J).
past(C,J) :- past(C,I), arrow(I,J), not under(C,J).
rises(C,R) :- takes(C,R), past(C,R).
rises(C,I) :- rises(C,J), not edge_of(C,J), arrow(I,J), past(C,I).
offsets(C,J) :- rises(C,J), edge_of(C,J).
offsets(C,Later) :- offsets(C,J), after(J,Later).
takes(C,R) :- read(C), shows(C,R).
takes(C,J) :- offsets(C,J), is_indicator(J).
takes(C,R) :- offsets(C,J), costs(J,R).

#show piece(|C|,X) : read(C), reading(C,X).  #show takes(|C|,R) : takes(C,R).  #show offsets(|C|,J) : offsets(C,J).
