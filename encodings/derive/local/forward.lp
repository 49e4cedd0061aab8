% What the data give. offer(View,Kernel,Focus,Way) proposes a kernel, and have(View,Kernel,Focus) keeps its remainder:
% what is left once the known c-components are divided out. masks.lp defines the relations between kernels.

raw(View,Raw) :- offer(View,Raw,Focus,Way).
gives(View,Kernel,Focus,Way) :- offer(View,Raw,Focus,Way), named(View,Raw,Kernel).
given(View,Kernel,Focus) :- gives(View,Kernel,Focus,Way).
asked(View,Kernel,Focus) :- given(View,Kernel,Focus).
have(View,Remainder,Narrowed) :- given(View,Kernel,Focus), remainder(View,Kernel,Focus,Remainder,Narrowed), Narrowed > 0.
opened(View,Had) :- have(View,Had,Focus).
shrinks(View,Had) :- have(View,Had,Focus).
focus(View,Focus) :- have(View,Had,Focus).

% ---- Rule "data". In turn each indicator is summed out, left open, or held at a value.
pattern(View,Kernel,Left) :- no_indicator_yet(View,Kernel,Left).
pattern(View,Kernel,Left) :- turn_of(View,Kernel,Indicator,Left).

% Under dropout an indicator varies only while the one before says "observed". Afterwards it is 0 and has no factor.
varies(View,Kernel,Indicator,Left) :- parents_placed(View,Kernel,Indicator,Left), not follows(View,Indicator,_).
varies(View,Kernel,Indicator,Left) :- parents_placed(View,Kernel,Indicator,Left), has_stayed(View,Kernel,Indicator).
pattern(View,Kernel,Left) :- has_left(View,Kernel,Left).

% At "observed" its variables can be seen. "Missing" tells more only where it makes an edge or a factor vanish.
pattern(View,Open,Left;View,Observed,Left) :- values(View,Indicator,Open,Observed,Missing,Left).
pattern(View,Missing,Left) :- values(View,Indicator,Open,Observed,Missing,Left), vanishes(View,Indicator), uses(odds).
vanishes(View,Owner) :- proxy_edge(View,Variable,Indicator,Owner).
vanishes(View,Earlier) :- follows(View,Indicator,Earlier).
zeros_matter(View) :- vanishes(View,Indicator).
offer(View,Kernel,exact,Way) :- cases_of(View,Kernel,Way).

% ---- Rule "source". A conditional distribution is a kernel of the variables, up to a factor in its conditions.
offer(View,Kernel,exact,source(Number)) :- source_kernel(View,Number,Kernel,Outcome,0).
offer(View,Kernel,Outcome,source(Number)) :- source_kernel(View,Number,Kernel,Outcome,Given), Given > 0.

% ---- What an earlier round derived holds at every value of its open indicators.
offer(View,Pinned,Focus,earlier(Kernel,Focus)) :- pinning(View,Pinned,Focus,Kernel).

% ---- Rule "sum". An indicator that still has children is summed only at the highest effort.
summable(View,Had,Focus,Node,Summed) :- summing_freely(View,Had,Focus,Node,Summed).
summable(View,Had,Focus,Node,Summed) :- have(View,Had,Focus), effort(View,2), summing(View,Had,Node,Summed).
offer(View,Summed,exact,sum(Had,exact)) :- summable(View,Had,exact,Node,Summed).

% An unknown factor passes through a sum over a node that it does not mention.
offer(View,Summed,Rest,sum(Had,Focus)) :- summable(View,Had,Focus,Node,Summed), dropping(View,Focus,Node,Rest), uses(normalise).

% A known c-component can be summed too, unless nothing would be left of it.
shrinks(View,Component) :- known(View,Component,exact).
offer(View,Summed,exact,sum_known(Component)) :- known(View,Component,exact), summing(View,Component,Node,Summed),
    not alone(View,Component,Node).

% ---- Rule "fix". A node without children in its c-component leaves it, if its ratio there is known.
offer(View,Without,Focus,fix(Had,Focus,Component,Node)) :- removing(View,Had,Focus,Component,Node,Without).
