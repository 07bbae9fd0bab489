"""The words of the advice that pages, the workbook and the terminal share."""

from collections.abc import Iterable

from wuigrid.report.rounding import about, usd_per_kwh
from wuigrid.report.words import listed
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.group_table import EVERYONE, GROUPS, HUB
from wuigrid.settings.option_table import OPTIONS
from wuigrid.settings.stated import stated_prices

GROUP_LABELS = {name: group.label for name, group in GROUPS.items()} | {
    EVERYONE: "Everyone",
    HUB: "People nearby",
}
GROUP_PHRASES = {name: label[0].lower() + label[1:] for name, label in GROUP_LABELS.items()}
# "A generator at each home" would not do before "for homes on wells".
OPTION_PHRASES = {
    name: option.label.lower() if option.serves == "home" else option.phrase
    for name, option in OPTIONS.items()
}
NOT_PRICED = "These harms are not priced."
HUBS_IN_A_PLAN = (
    "A hub's benefit is assumed, and is worked out as if the homes around it had just what is advised. It is "
    "higher where the plan gives them less, and lower where it gives them more."
)
_PORTABLE_HAZARDS = (
    "Portable generators burn {fuel}. Their carbon monoxide kills about 85 people a year in the US, and they "
    "have started fires in shutoffs. California's Air Resources Board requires new ones to be zero-emission "
    "from model year 2028. (These facts are second-hand.)"
)
_INSTALLED_HAZARDS = (
    "Installed generators burn {fuel}. Their exhaust holds carbon monoxide and fouls the air, and an engine "
    "with stored fuel is a fire risk."
)
_LIKELY_FROM, _FAIRLY_SURE_FROM = 0.5, 0.8


def is_close_call(chance_advised: float) -> bool:
    """Whether some other choice does better in most of the draws, though this one does best on average."""
    return chance_advised < _LIKELY_FROM


def how_sure(chance_advised: float) -> str:
    if is_close_call(chance_advised):
        return "Close call"
    return "Fairly sure" if chance_advised >= _FAIRLY_SURE_FROM else "Uncertain"


def how_many(group: str, count: float) -> str:
    """A group's count, which for a hub is the share of one that falls to these communities."""
    if group != HUB:
        return about(count)
    return (
        f"{about(count)} of a hub"
        if count < 0.95
        else "1 hub"
        if about(count) == "1"
        else f"{about(count)} hubs"
    )


def hazards(burnt: Iterable[tuple[str, str]]) -> str:
    """The fuels and hazards of some pairs of an option and its fuel. Empty if none of them burns any."""
    fuels: dict[str, set[str]] = {_PORTABLE_HAZARDS: set(), _INSTALLED_HAZARDS: set()}
    for option, fuel in burnt:
        if fuel:
            fuels[_PORTABLE_HAZARDS if option == "portable_generator" else _INSTALLED_HAZARDS].add(fuel)
    sentences = [text.format(fuel=listed(sorted(names), "or")) for text, names in fuels.items() if names]
    return " ".join([*sentences, NOT_PRICED]) if sentences else ""


def basis_of_values(settings: SiteSettings) -> str:
    """Where the cost of a day without power comes from."""
    if settings.finance.values_by_the_kwh:
        price = usd_per_kwh(settings.outage_cost.scale * settings.finance.lost_load_usd_per_kwh)
        return f"That follows from the study's own assumption of {price} for each kWh lost, whoever loses it."
    if settings.outage_cost.scale != 1 or any(
        key.startswith("outage_cost.") for key in stated_prices(settings)
    ):
        return "The study sets such values itself, and any that it leaves are partly assumed."
    return (
        "That is partly assumed: studies of it differ several times over, and what a well, medical "
        "equipment or a shop adds is an assumption."
    )
