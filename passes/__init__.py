"""The kernel, and the passes and engines that propose steps to it, in layers."""
