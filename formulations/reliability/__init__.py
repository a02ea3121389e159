"""How things fail: lifetimes, wear, likelihoods and fault trees."""
