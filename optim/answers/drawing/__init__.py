"""Drawing with Matplotlib, without pyplot and without touching `rcParams`, which all threads of a host share."""
