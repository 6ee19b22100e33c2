"""Weighted tree augmentation: the instance, and the steps that all its solvers share."""
