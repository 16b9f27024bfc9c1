"""Jobs that take several engines and writers, shared by the command line and the Python interface."""
