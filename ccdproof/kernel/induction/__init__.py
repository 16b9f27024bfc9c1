"""The rules for lists of every length and for all integers. The comment on each names its lemma in Coq."""
