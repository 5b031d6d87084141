"""Reading another system's log of episodes."""
