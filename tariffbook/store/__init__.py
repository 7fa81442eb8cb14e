"""The record of what users gave, and the history derived from it."""
