"""Random whole scripts, and the oracles that judge a solver's replies to them. See docs/testing.md."""
