"""Records of lives and wear."""
