"""Adjiashvili, "Improved Approximation for Weighted Tree Augmentation with Bounded Costs"."""
