"""Figures beside their targets."""


def meets(what: str, figure: float, target: str, limit: float) -> bool:
    """Print a figure beside its target, which is "at least" or "at most" the limit."""
    met = figure >= limit if target == "at least" else figure <= limit
    print(f"{what}: {figure:.4g} (target {target} {limit:g}){'' if met else ' MISSED'}")
    return met
