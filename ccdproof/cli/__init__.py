"""The command line. It wires readers, engines and writers together and holds no logic of its own."""
