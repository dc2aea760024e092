"""Exact values of finite rational sums: one file a method, and `choose` to pick among them."""
