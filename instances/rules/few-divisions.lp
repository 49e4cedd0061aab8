% Prefer few divisions, since each one amplifies the error of an estimate.
#minimize { 1,S : action(S,divide) }.
