"""A factory's four features, each as a constraint, and the setups within a routing's times."""
