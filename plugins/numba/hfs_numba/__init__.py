"""The SIMD evaluator for hfs."""
