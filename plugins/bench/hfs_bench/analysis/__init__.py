"""What the stored runs show: indicators, tests, and the comparison with the study."""
