"""OWL 2 QL: DL-Lite inclusions, and the rewriting of queries so that the data alone answers them."""
