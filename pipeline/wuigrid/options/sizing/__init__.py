"""Sizing and simulating each option. It gives quantities, and no verdict."""
