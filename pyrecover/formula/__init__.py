"""From a derivation to its formula."""
