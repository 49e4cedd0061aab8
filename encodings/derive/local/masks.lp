% All the arithmetic of the local rules. The other files treat kernels and foci as opaque, and use the predicates below.
%
% A node of a view is a bit, and a set of nodes is a mask. A kernel is k(Nodes,Hidden,Pins,Zeros), in which pins are held
% at "observed" and zeros at "missing". A kernel goes with a focus: it is known up to a factor that mentions no node of
% the focus. The focus `exact` is a further bit that every factor mentions, so that no factor is left over.
%
% It rests on two sizes, which rounds.py and views.py keep to: a node's bit is below `exact`, and a view's number is
% below `views`. Each relation is worked out only for the kernels that a rule asks about. No rule joins more than two
% large predicates, since the grounder orders a recursive join blindly.
#const exact = 32768.
#const views = 1000.
#const one = k(0,0,0,0).
#defined arrow/3.  #defined shares/3.  #defined proxy_edge/4.  #defined reveals/3.  #defined follows/3.
#defined uses/1.  #defined effort/2.  #defined known/3.  #defined derived/3.  #defined source/5.  #defined question/4.
#defined odds_ratio/3.  #defined assumes/2.

% ==== Nodes

variable(View,Node) :- roles(View,Variables,Indicators,Selection), view_node(View,Node), Node & Variables > 0.
indicator(View,Node) :- roles(View,Variables,Indicators,Selection), view_node(View,Node), Node & Indicators > 0.
family(View,Node,Parents,Children,Siblings) :- view_node(View,Node), Parents = #sum { Parent : arrow(View,Parent,Node) },
    Children = #sum { Child : arrow(View,Node,Child) }, Siblings = #sum { Sibling : shares(View,Node,Sibling) }.

% An edge out of a proxy vanishes where its indicator says "missing". A world is a view at some such zeros.
proxies(View,Mask) :- roles(View,_,_,_), Mask = #sum { Owner : proxy_edge(View,_,_,Owner) }.
world(View,Zeros) :- proxies(View,Mask), Zeros = 0..Mask, Zeros & ~Mask == 0.
links(View,Node,Parents,Children,Siblings) :- family(View,Node,Parents,Children,Siblings).
links(View+views*Zeros,Node,Parents-Tails,Children-Heads,Siblings) :-
    world(View,Zeros), Zeros > 0, family(View,Node,Parents,Children,Siblings),
    Tails = #sum { Tail : proxy_edge(View,Tail,Node,Owner), Owner & Zeros > 0 },
    Heads = #sum { Head : proxy_edge(View,Node,Head,Owner), Owner & Zeros > 0 }.

% near(World,Set,Parents,Children,Siblings), for every set.
near(View+views*Zeros,0,0,0,0) :- world(View,Zeros).
near(World,Set?Node,Parents?Up,Children?Down,Siblings?Across) :-
    near(World,Set,Parents,Children,Siblings), links(World,Node,Up,Down,Across), Node > Set.

% ==== named(View,Raw,Kernel): the one name of each raw(View,Raw)

% Hidden nodes without children sum to one, and pins outside the scope mean nothing.
tidied(View,k(Nodes,Hidden,Pins,Zeros),k(Nodes&~(Hidden&~Up),Hidden&Up,Pins&(Nodes?Up),Zeros&(Nodes?Up))) :-
    raw(View,k(Nodes,Hidden,Pins,Zeros)), proxies(View,Mask), near(View+views*(Zeros&Mask),Nodes,Up,Down,Across).
raw(View,Tidier) :- tidied(View,Raw,Tidier).
named(View,Kernel,Kernel) :- tidied(View,Kernel,Kernel).
named(View,Raw,Kernel) :- tidied(View,Raw,Tidier), Raw != Tidier, named(View,Tidier,Kernel).

% ==== first(View,Kernel,Component,Rest,Free), for each opened(View,Kernel) and then for its Rest

% Component is the c-component of the kernel's lowest node, and a function of the nodes in Free. Pins play no part in it.
grows(View,Zeros&Mask,Nodes,Hidden,0,Nodes&-Nodes) :- opened(View,k(Nodes,Hidden,Pins,Zeros)), Nodes > 0, proxies(View,Mask).
grows(View,Vanished,Nodes,Hidden,Set,Nodes&(Set?Across?(Up&Hidden)?Below)) :-
    grows(View,Vanished,Nodes,Hidden,Before,Set), Before != Set,
    near(View+views*Vanished,Set,Up,Down,Across), near(View+views*Vanished,Set&Hidden,Above,Below,Beside).
grown(View,Vanished,Mask,Nodes,Hidden,Set,Set?Up,(Nodes^Set)?Above) :- grows(View,Vanished,Nodes,Hidden,Set,Set),
    proxies(View,Mask), near(View+views*Vanished,Set,Up,Down,Across), near(View+views*Vanished,Nodes^Set,Above,Below,Beside).
first(View,k(Nodes,Hidden,Pins,Zeros),k(Set,Hidden&Set,Pins&Scope,Zeros&Scope),
      k(Nodes^Set,Hidden&~Set,Pins&Beyond,Zeros&Beyond),exact?(Scope&~(Hidden?Pins?Zeros))) :-
    opened(View,k(Nodes,Hidden,Pins,Zeros)), grown(View,Vanished,Mask,Nodes,Hidden,Set,Scope,Beyond), Zeros & Mask == Vanished.
opened(View,Rest) :- first(View,Kernel,Component,Rest,Free).

% ==== doubts(View,Kernel,Component,Rest,Free,Doubt): as `first`, with the nodes that an unknown factor may mention

% What is known at an open indicator is known at its values.
knows(View,Component,Focus) :- known(View,Component,Focus).
leaves_open(View,k(Nodes,Hidden,Pins,Zeros),Focus,Node) :- knows(View,k(Nodes,Hidden,Pins,Zeros),Focus),
    near(View,Nodes,Up,Down,Across), indicator(View,Node), Node & (Nodes?Up) & ~(Hidden?Pins?Zeros) > 0, Focus != Node.
knows(View,k(Nodes,Hidden,Pins?Node,Zeros),Focus&~Node) :- leaves_open(View,k(Nodes,Hidden,Pins,Zeros),Focus,Node).
knows(View,k(Nodes,Hidden,Pins,Zeros?Node),Focus&~Node) :- leaves_open(View,k(Nodes,Hidden,Pins,Zeros),Focus,Node),
    zeros_matter(View).
zeros_matter(View) :- derived(View,k(Nodes,Hidden,Pins,Zeros),Focus), Zeros > 0.

settled(View,Component,-1) :- knows(View,Component,exact).
settled(View,Component,Mask) :- knows(View,Component,_), not knows(View,Component,exact),
    Mask = #sum { Node : knows(View,Component,Focus), view_node(View,Node), Node & Focus > 0 }.
met(View,Component) :- settled(View,Component,Mask).
doubts(View,Kernel,Component,Rest,Free,Free&~Mask) :- first(View,Kernel,Component,Rest,Free), settled(View,Component,Mask).
doubts(View,Kernel,Component,Rest,Free,Free) :- first(View,Kernel,Component,Rest,Free), not met(View,Component).

% ==== remainder(View,Kernel,Focus,Remainder,Narrowed), for each asked(View,Kernel,Focus)

% The remainder has the c-components that are not known at the focus. Narrowed is what they mention of it, or 0.
opened(View,Kernel) :- asked(View,Kernel,Focus).
opening(View,Kernel,Focus,Component,Rest,Free&Focus,Doubt&Focus) :-
    asked(View,Kernel,Focus), doubts(View,Kernel,Component,Rest,Free,Doubt).
asked(View,Rest,Focus) :- opening(View,Kernel,Focus,Component,Rest,Free,Doubt).
remainder(View,one,Focus,one,0) :- asked(View,one,Focus).
remainder(View,Kernel,Focus,Remainder,Narrowed) :-
    opening(View,Kernel,Focus,Component,Rest,Free,0), remainder(View,Rest,Focus,Remainder,Narrowed).
remainder(View,Kernel,Focus,k(Nodes?Nodes2,Hidden?Hidden2,Pins?Pins2,Zeros?Zeros2),Narrowed?Free) :-
    opening(View,Kernel,Focus,k(Nodes2,Hidden2,Pins2,Zeros2),Rest,Free,Doubt), Doubt > 0,
    remainder(View,Rest,Focus,k(Nodes,Hidden,Pins,Zeros),Narrowed).

% For the report: a known c-component that was set aside, and the focus at which it was needed.
set_aside(View,Kernel,Focus,Component,Focus&Free) :- stripped(View,Kernel,Focus,Tail),
    doubts(View,Tail,Component,Rest,Free,Doubt), Free & Focus > 0, Doubt & Focus == 0.

% ==== parted(View,Had,Focus,Part,Rest,Others), for each have(View,Had,Focus)

% Had is Part times Rest, and Rest's unknown factor mentions only Others. At first Part is a single c-component.
parting(View,Had,Focus,one,one,0,Had) :- have(View,Had,Focus).
parting(View,Had,Focus,Part,k(Nodes?Nodes2,Hidden?Hidden2,Pins?Pins2,Zeros?Zeros2),Others?Doubt,Tail) :-
    parting(View,Had,Focus,Part,k(Nodes,Hidden,Pins,Zeros),Others,Left),
    doubts(View,Left,k(Nodes2,Hidden2,Pins2,Zeros2),Tail,Free,Doubt).
parting(View,Had,Focus,Component,Rest,Others,Tail) :-
    parting(View,Had,Focus,one,Rest,Others,Left), doubts(View,Left,Component,Tail,Free,Doubt).
parting(View,Had,Focus,k(Nodes?Nodes2,Hidden?Hidden2,Pins?Pins2,Zeros?Zeros2),Rest,Others,Tail) :- effort(View,1),
    parting(View,Had,Focus,k(Nodes,Hidden,Pins,Zeros),Rest,Others,Left),
    doubts(View,Left,k(Nodes2,Hidden2,Pins2,Zeros2),Tail,Free,Doubt).
parted(View,Had,Focus,Part,Rest,Others) :- parting(View,Had,Focus,Part,Rest,Others,one), Part != one.
holds(View,Had,Focus,Component,Doubt) :-
    parting(View,Had,Focus,one,Rest,Others,Left), doubts(View,Left,Component,Tail,Free,Doubt).

% A part stands clear at a focus that the whole is known at, and that the unknown factor of the rest does not mention.
clear(View,Part,(Focus?(-Focus/exact))&~Others) :- parted(View,Had,Focus,Part,Rest,Others).
stands_clear(View,Part,Focus) :- seeks(View,Part,Focus), clear(View,Part,Clear), Focus & ~Clear == 0.
stands_clear_in(View,Part,Focus,Had,Known) :- how(View,Part,Focus,read), parted(View,Had,Known,Part,Rest,Others),
    Focus & ~((Known?(-Known/exact))&~Others) == 0.
hindered(View,Part,Focus,Had,Known,Rest) :- dividing(View,Part,Focus), parted(View,Had,Known,Part,Rest,Others),
    Focus & ~(Known?(-Known/exact)) == 0, Focus & Others > 0.

% halves(View,Kernel,Left,Right), for each halving(View,Kernel): its c-components in two lots.
dealing(View,Kernel,Component,one,Tail) :- halving(View,Kernel), first(View,Kernel,Component,Tail,Free).
dealing(View,Kernel,k(Nodes?Nodes2,Hidden?Hidden2,Pins?Pins2,Zeros?Zeros2),Right,Tail) :-
    dealing(View,Kernel,k(Nodes,Hidden,Pins,Zeros),Right,Undealt),
    first(View,Undealt,k(Nodes2,Hidden2,Pins2,Zeros2),Tail,Free).
dealing(View,Kernel,Left,k(Nodes?Nodes2,Hidden?Hidden2,Pins?Pins2,Zeros?Zeros2),Tail) :-
    dealing(View,Kernel,Left,k(Nodes,Hidden,Pins,Zeros),Undealt),
    first(View,Undealt,k(Nodes2,Hidden2,Pins2,Zeros2),Tail,Free).
halves(View,Kernel,Left,Right) :- dealing(View,Kernel,Left,Right,one), Right != one.

% ==== One node less for each shrinks(View,Kernel), one more for each swells(View,Kernel), and all for each fills(View,Kernel)

summing(View,k(Nodes,Hidden,Pins,Zeros),Node,k(Nodes,Hidden?Node,Pins,Zeros)) :-
    shrinks(View,k(Nodes,Hidden,Pins,Zeros)), view_node(View,Node), Node & Nodes & ~(Hidden?Pins?Zeros) > 0.
restoring(View,k(Nodes,Hidden,Pins,Zeros),Node,k(Nodes,Hidden^Node,Pins,Zeros)) :-
    swells(View,k(Nodes,Hidden,Pins,Zeros)), view_node(View,Node), Node & Hidden > 0.
restoring_all(View,k(Nodes,Hidden,Pins,Zeros),Hidden,k(Nodes,0,Pins,Zeros)) :-
    fills(View,k(Nodes,Hidden,Pins,Zeros)), Hidden > 0.

% An indicator that is summed while it has children ties them into one c-component.
summing_freely(View,k(Nodes,Hidden,Pins,Zeros),Focus,Node,k(Nodes,Hidden?Node,Pins,Zeros)) :-
    have(View,k(Nodes,Hidden,Pins,Zeros),Focus), family(View,Node,Up,Down,Across), Node & Nodes & ~(Hidden?Pins?Zeros) > 0,
    roles(View,Variables,Indicators,Selection), (Node & Indicators) * (Down & Nodes) == 0.
alone(View,k(Nodes,Hidden,Pins,Zeros),Nodes&~Hidden) :- known(View,k(Nodes,Hidden,Pins,Zeros),exact).

% A childless indicator at "missing": the same kernel with it left open, and with it at "observed".
reopening(View,k(Nodes,Hidden,Pins,Zeros),k(Nodes,Hidden,Pins,Zeros^Node),k(Nodes,Hidden,Pins?Node,Zeros^Node)) :-
    shrinks(View,k(Nodes,Hidden,Pins,Zeros)), Zeros > 0, family(View,Node,Up,Down,Across),
    Node & Nodes & Zeros > 0, Down & Nodes == 0.

% An open childless indicator: the same kernel with it at "observed", and with it summed, for each closes(View,Kernel).
closing(View,k(Nodes,Hidden,Pins,Zeros),k(Nodes,Hidden,Pins?Node,Zeros),k(Nodes,Hidden?Node,Pins,Zeros)) :-
    closes(View,k(Nodes,Hidden,Pins,Zeros)), indicator(View,Node), family(View,Node,Up,Down,Across),
    Node & Nodes & ~(Hidden?Pins?Zeros) > 0, Down & Nodes == 0.

% The first open indicator on which a proxy edge or a later visit depends, at "missing" and at "observed", for each
% parts(View,Kernel). After a dropout the later visits have no factor.
after(View,Earlier,Later) :- follows(View,Later,Earlier).
after(View,Earlier,Last) :- after(View,Earlier,Later), follows(View,Last,Later).
turning(View,Node,Later) :- vanishes(View,Node), Later = #sum { Visit : after(View,Node,Visit) }.
turnings(View,Mask) :- vanishes(View,_), Mask = #sum { Node : vanishes(View,Node) }.
at_values(View,k(Nodes,Hidden,Pins,Zeros),k(Nodes&~Later,Hidden&~Later,Pins,Zeros?Node?(Later&Nodes)),k(Nodes,Hidden,Pins?Node,Zeros)) :-
    parts(View,k(Nodes,Hidden,Pins,Zeros)), turnings(View,Mask), Open = Mask & Nodes & ~(Hidden?Pins?Zeros),
    turning(View,Node,Later), Node == Open & -Open, Later & (Pins?Zeros) == 0.

% A childless node at which its c-component is known, under each name that the c-component has in a larger kernel.
known_last(View,k(Nodes,Hidden,Pins?Pinned,Zeros?Zero),k(Nodes,Hidden,Pins,Zeros),Node) :- uses(fix),
    settled(View,k(Nodes,Hidden,Pins,Zeros),Mask), Mask > 0, family(View,Node,Up,Down,Across), Node & Mask & Nodes > 0,
    Down & Nodes == 0, Nodes & ~Hidden != Node, (Pinned,Zero) = ((0,0);(Node,0);(0,Node)).
removing(View,k(Nodes,Hidden,Pins,Zeros),Focus,Component,Node,k(Nodes^Node,Hidden,Pins,Zeros)) :-
    holds(View,k(Nodes,Hidden,Pins,Zeros),Focus,Held,Doubt), known_last(View,Held,Component,Node).

% A derived kernel, with any of its open indicators outside the focus held at "observed".
pinning(View,Kernel,Focus,Kernel) :- derived(View,Kernel,Focus).
pinning(View,k(Nodes,Hidden,Pins?Node,Zeros),Focus,Kernel) :- pinning(View,k(Nodes,Hidden,Pins,Zeros),Focus,Kernel),
    indicator(View,Node), Node & (Hidden?Pins?Zeros?Focus) == 0.

% A finding is outdone by one with fewer pins, or with a wider focus.
outdone(View,k(Nodes,Hidden,Pins,Zeros),Focus) :-
    found(View,k(Nodes,Hidden,Pins,Zeros),Focus), found(View,k(Nodes,Hidden,Pins2,Zeros2),Focus2),
    (Pins2&~Pins) ? (Zeros2&~Zeros) == 0, Focus & ~Focus2 & (Focus2/exact-1) == 0, (Pins,Zeros,Focus) != (Pins2,Zeros2,Focus2).

% ==== Foci

in_focus(View,Focus,Node) :- focus(View,Focus), view_node(View,Node), Node & Focus > 0.
outside(View,Focus,Node) :- effort(View,2), focus(View,Focus), view_node(View,Node), Node & Focus == 0.
dropping(View,Focus,Node,Focus^Node) :- in_focus(View,Focus,Node), Focus != Node.
splitting(View,Focus,Focus&-Focus,Focus&(Focus-1)) :- focus(View,Focus), Focus & (Focus-1) > 0.
widening_all(View,Kernel,Focus,Whole,Focus?Hidden) :- loosely(View,Kernel,Focus), restoring_all(View,Kernel,Hidden,Whole).
widening(View,Kernel,Focus,Larger,Focus?Node) :- effort(View,2), loosely(View,Kernel,Focus), restoring(View,Kernel,Node,Larger).

% The nodes that a c-component's unknown factor may mention: its own, and its parents.
doubted(View,k(Nodes,Hidden,Pins,Zeros),Node,own) :-
    obstacle(View,k(Nodes,Hidden,Pins,Zeros),Doubt), view_node(View,Node), Node & Doubt & Nodes > 0.
doubted(View,k(Nodes,Hidden,Pins,Zeros),Node,parent) :- effort(View,1),
    obstacle(View,k(Nodes,Hidden,Pins,Zeros),Doubt), view_node(View,Node), Node & Doubt & ~Nodes > 0.

% ==== Patterns of the data, one indicator at a time. Left holds the indicators that are still to be decided.

no_indicator_yet(View,k(Variables?Selection,Partial,Selection,0),Indicators) :-
    roles(View,Variables,Indicators,Selection), Partial = #sum { Variable,Indicator : reveals(View,Indicator,Variable) }.
turn_of(View,Kernel,Left&-Left,Left&(Left-1)) :- pattern(View,Kernel,Left), Left > 0.
parents_placed(View,k(Nodes,Hidden,Pins,Zeros),Node,Left) :- turn_of(View,k(Nodes,Hidden,Pins,Zeros),Node,Left),
    family(View,Node,Up,Down,Across), Up & ~(Nodes?Zeros) == 0.
has_stayed(View,k(Nodes,Hidden,Pins,Zeros),Node) :- turn_of(View,k(Nodes,Hidden,Pins,Zeros),Node,Left),
    follows(View,Node,Earlier), Earlier & Pins > 0.
has_left(View,k(Nodes,Hidden,Pins,Zeros?Node),Left) :- turn_of(View,k(Nodes,Hidden,Pins,Zeros),Node,Left),
    follows(View,Node,Earlier), Earlier & Zeros > 0.
shown_by(View,Node,Shown) :- indicator(View,Node), Shown = #sum { Variable : reveals(View,Node,Variable) }.
values(View,Node,k(Nodes?Node,Hidden,Pins,Zeros),k(Nodes?Node,Hidden&~Shown,Pins?Node,Zeros),
       k(Nodes?Node,Hidden,Pins,Zeros?Node),Left) :- varies(View,k(Nodes,Hidden,Pins,Zeros),Node,Left), shown_by(View,Node,Shown).
cases_of(View,k(Nodes,Hidden,Pins,Zeros),data(Pins,Zeros,Nodes&~Hidden)) :- pattern(View,k(Nodes,Hidden,Pins,Zeros),0).

% ==== The kernels of P(Outcome | Given, do(Set)), as a source and as the question

source_kernel(View,Number,k(Variables&~Set,Variables&~(Set?Given?Outcome),0,0),Outcome,Given) :-
    source(View,Number,Outcome,Given,Set), roles(View,Variables,_,_).
question_kernel(View,k((Variables?Indicators)&~Set,(Variables?Indicators)&~(Set?Given?Outcome),0,0),Outcome,Given) :-
    question(View,Outcome,Given,Set), roles(View,Variables,Indicators,_).
asks_indicator(View) :- question(View,Outcome,Given,Set), roles(View,_,Indicators,_), (Outcome?Given) & Indicators > 0.
odds_kernel(View,k(Variables,Variables&~(Pair?Given),0,0)) :- odds_ratio(View,Pair,Given), roles(View,Variables,_,_).
in_pair(View,Node) :- odds_ratio(View,Pair,Given), view_node(View,Node), Node & Pair > 0.
mentions_both(View,Kernel,Component) :- dissects(View,Kernel,Tail), first(View,Tail,Component,Rest,Free),
    odds_ratio(View,Pair,Given), Free & Pair == Pair.

% ==== Bridges

% An open indicator has one child in the kernel. That has no latent parent and no child, and depends on hidden variables.
only_child(View,k(Nodes,Hidden,Pins,Zeros),Node,Child) :- effort(View,1), uses(bridge), have(View,k(Nodes,Hidden,Pins,Zeros),exact),
    roles(View,_,Indicators,_), family(View,Node,_,Children,_), Node & Indicators & Nodes & ~(Hidden?Pins?Zeros) > 0,
    Child = Children & Nodes, family(View,Child,Up,Down,0), Down & Nodes == 0, Child & (Hidden?Zeros) == 0,
    Up & Hidden > 0, Up & Hidden & Indicators == 0.

% The unknowns are that child's hidden parents. The rows are the values of the visible nodes, and of some Further ones.
rows(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Up&Hidden,0) :- spans(View,k(Nodes,Hidden,Pins,Zeros),Node,Child),
    family(View,Child,Up,_,_).
rows(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Unknown,Further?Next) :-
    rows(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Unknown,Further), variable(View,Next), Next & Hidden & ~Unknown > 0,
    Next > Further.

% The c-components that mention the unknowns must not take in the indicator. In the others every indicator may be pinned.
mention(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Unknown,Further,0,(Unknown?Down)&(Nodes^Child)) :-
    rows(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Unknown,Further), near(View,Unknown,Up,Down,Across).
mention(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Unknown,Further,Set,
        (Nodes^Child)&(Set?Across?(Up&Hidden&~Unknown&~Further)?Below)) :-
    mention(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Unknown,Further,Before,Set), Before != Set,
    near(View,Set,Up,Down,Across), near(View,Set&Hidden&~Unknown&~Further,Above,Below,Beside).
system(View,k(Nodes,Hidden,Pins,Zeros),k(Nodes^Node,Hidden,Pins,Zeros?Node),k(Nodes^Child,Hidden^Unknown,Pins?Node,Zeros),
       k(Nodes^Child^Node,Hidden^Unknown^Further,Held,Zeros),k(Nodes^Node,Hidden^Further,Held,Zeros)) :-
    mention(View,k(Nodes,Hidden,Pins,Zeros),Node,Child,Unknown,Further,Set,Set), Set & Node == 0,
    roles(View,_,Indicators,_), near(View,Set?Child,Up,Down,Across), Held = Pins ? (Indicators & ~(Hidden?Zeros?Set?Child?Up)).
