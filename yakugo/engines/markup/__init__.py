"""What stands in a segment besides its words. It is taken out before the engines run, and put back after."""
