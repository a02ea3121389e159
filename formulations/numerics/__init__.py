"""Array types, roots, random streams, threads, locks and compiling."""
