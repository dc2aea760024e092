"""The ways to write a polynomial, one basis a file."""
