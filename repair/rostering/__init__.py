"""Rostering: give the empty seats of pairings to people. A route is then a line of work, and its nodes are seats."""
