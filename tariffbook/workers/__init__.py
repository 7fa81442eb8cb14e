"""Executors that do work in other processes, where a crash or a hang costs one task. They know no tariffs."""
