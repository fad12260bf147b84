"""The way through a solve: the loop, its limits and trace, its phases, and the verdict."""
