//! Anti-unification of two predicates.
