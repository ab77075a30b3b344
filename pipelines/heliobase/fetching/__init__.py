"""Downloads of public weather into a folder of inputs."""
