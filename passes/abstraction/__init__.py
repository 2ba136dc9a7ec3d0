"""Strategy A: replace each datatype value by what some catamorphisms say of it."""
