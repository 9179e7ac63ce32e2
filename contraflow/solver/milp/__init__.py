"""The paper's method: a mixed-integer program inside Algorithm 2."""
