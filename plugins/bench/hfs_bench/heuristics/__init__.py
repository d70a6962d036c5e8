"""The heuristics of an experiment: named, fingerprinted, and spread over a grid."""
