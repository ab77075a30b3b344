"""What the readers share: turning bytes into columns, with the line number of every fault."""
