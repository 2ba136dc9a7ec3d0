"""Finds terms that agree with a given one on samples.

The `synthesizer` evaluates a term to one of the `columns`, and looks that up in a `bank` of small
terms. An integer or a Boolean is combined from several of them, by `fitting`. The `ordering`
keeps the right sides that are simpler than the left.
"""
