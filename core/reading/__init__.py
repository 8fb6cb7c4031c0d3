"""Bytes → cells → column roles → returns table."""
