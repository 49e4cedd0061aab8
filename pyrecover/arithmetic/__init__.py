"""Tables of numbers and residues, and the value of a formula on them."""
