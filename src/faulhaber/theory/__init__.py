"""The rest of Knuth's paper: reflective functions, staircases and the riddle."""
