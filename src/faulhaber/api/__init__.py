"""The public face: validate the arguments and choose the engine."""
