"""From the tree of a sum to its closed form or its value: nests, and the choice of plan."""
