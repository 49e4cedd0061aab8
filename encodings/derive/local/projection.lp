% From the nodes that a view keeps to a small graph. Its nodes are blocks, and the other variables are its latents.
#defined keeps/2.  #defined named/2.  #defined holds/2.  #defined selection/2.
#const roomy = 8.

mechanism(Indicator) :- indicator(_,Indicator).
mechanism(Selection) :- selection(_,Selection).

% ---- Blocks. The knot's own nodes stay apart, and so do those that the query or a source names.
own(View,Node) :- keeps(View,Node), mechanism(Node), not holds(View,Node).
own(View,Variable) :- keeps(View,Variable), indicator(Variable,Indicator), keeps(View,Indicator),
    not holds(View,Indicator).
own(View,Variable) :- named(View,Variable).
crowded(View) :- keeps(View,_), #count { Node : keeps(View,Node) } > roomy.
beside(View,Variable) :- crowded(View), keeps(View,Variable), not own(View,Variable), not holds(View,Variable).
block(View,Node,Node) :- keeps(View,Node), not beside(View,Node), not holds(View,Node).
block(View,Indicator,held) :- holds(View,Indicator).

% In a crowded view, variables that have the same own nodes among their ancestors merge. That makes no cycle.
place(View,Own,Place) :- crowded(View), own(View,Own), Place = #count { Lower : own(View,Lower), Lower < Own }.
below(View,Place,Own) :- place(View,Own,Place).
below(View,Place,Child) :- below(View,Place,Node), edge(Node,Child).
above(View,Place,Own) :- place(View,Own,Place).
above(View,Place,Parent) :- above(View,Place,Node), edge(Parent,Node).
ancestors(View,Variable,Code) :- beside(View,Variable), Code = #sum { 2**Place : below(View,Place,Variable) }.
descendants(View,Variable,Code) :- beside(View,Variable), Code = #sum { 2**Place : above(View,Place,Variable) }.

% If there is room, they must have the same own nodes among their descendants too.
finely(View,Variable,(Up,Down)) :- ancestors(View,Variable,Up), descendants(View,Variable,Down).
cramped(View) :- crowded(View), #count { Block : finely(View,_,Block) } > 2,
    #count { Block : finely(View,_,Block); Own : own(View,Own) } > roomy.
block(View,Variable,Block) :- finely(View,Variable,Block), not cramped(View).
block(View,Variable,(Up,0)) :- ancestors(View,Variable,Up), cramped(View).

% ---- Latent projection. A block's factor takes in the variables above it that are summed out.
feeds(View,Node,Block) :- block(View,Node,Block).
feeds(View,Parent,Block) :- feeds(View,Node,Block), edge(Parent,Node), not keeps(View,Parent), not mechanism(Parent).
arrow(View,Tail,Head) :- feeds(View,Node,Head), edge(Parent,Node), block(View,Parent,Tail), Tail != Head.
shares(View,One,Other) :- feeds(View,Node,One), feeds(View,Node,Other), One != Other.
shares(View,One,Other) :- feeds(View,Node,One), confounded(Node,Sibling), feeds(View,Sibling,Other), One != Other.

#show block/3.  #show arrow/3.  #show shares/3.
