"""The rule kernel, and the passes and strategies that propose steps to it."""
