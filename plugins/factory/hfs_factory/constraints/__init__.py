"""A factory's four features, each as a constraint."""
