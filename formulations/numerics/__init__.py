"""Array types, roots, random streams, threads and compiling."""
