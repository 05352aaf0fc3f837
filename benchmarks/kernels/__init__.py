"""One module a kernel, each with a `case()`."""
