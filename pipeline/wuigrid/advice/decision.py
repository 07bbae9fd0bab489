"""The rule by which options are advised."""

import numpy as np
from numpy.typing import NDArray

from wuigrid.advice.menus import Menu
from wuigrid.options.pricing.uncertainty import Array
from wuigrid.settings.group_table import EVERYONE


def advised_in(net_usd: dict[Menu, Array]) -> dict[Menu, NDArray[np.bool_]]:
    """Whether each menu is advised, in each case for which its net benefit is given.

    Each group gets its option of greatest net benefit, and of equals the first. A shared option takes the
    place of them all where it beats their sum.
    """
    is_best_of_its_group: dict[Menu, NDArray[np.bool_]] = {}
    best_usd = {}
    for group in dict.fromkeys(menu.group for menu in net_usd):
        menus = [menu for menu in net_usd if menu.group == group]
        table_usd = np.array([net_usd[menu] for menu in menus])
        best_usd[group] = table_usd.max(axis=0)
        best_row = table_usd.argmax(axis=0)
        is_best_of_its_group |= {menu: best_row == row for row, menu in enumerate(menus)}

    shared_usd = best_usd.pop(EVERYONE, -np.inf)
    shared_wins = shared_usd > np.sum(list(best_usd.values()), axis=0)
    return {
        menu: is_best & (shared_wins if menu.group == EVERYONE else ~shared_wins)
        for menu, is_best in is_best_of_its_group.items()
    }
