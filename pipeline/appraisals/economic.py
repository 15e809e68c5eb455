"""Is it the country's best use of the money? After Baurzhan and Jenkins (2017). Prices are constant."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, all_of, any_of
from ..common import company
from ..costs import alternative, capital, opex
from ..declare import Appraisal, Bars, Chart, Entry, Figures, Findings, Footer, Row, Rule, Statement, row
from ..formula.expression import Expr, Line, Named, StudyCondition, Term
from ..formula.functions import NONE, given, if_study, log, ratio, where
from ..formula.returns import if_any, internal_rate_of_return
from ..formula.section import Section
from ..formula.series import compounded, in_year, present_value, total
from ..language import _
from ..plant import energy, prices
from ..plant.business import BY_HOUR, CURTAILED
from ..sale import delivery
from ..units import FACTOR, KWH, MONEY, PRICE, TIMES, YEAR, YEARS


def pv(line: Line) -> Expr:
    return present_value(line, a.economic_discount_rate)


SHEET = "Economic case"
fuel_prices = Section("economic", "The country's view: prices")
wear = fuel_prices.line("fuel_use_index", "Fuel use index", FACTOR, compounded(a.fuel_use_growth, 1))
fuel_price = fuel_prices.line(
    "economic_fuel_price", "Economic fuel price", "currency/litre", a.fuel_price_per_litre * a.fuel_conversion_factor
)
priced_since = fuel_prices.line(
    "carbon_price_since",
    "Plant's year of the carbon price",
    YEAR,
    where(given(a.carbon_price_year), 1 + a.carbon_price_year - a.first_operating_year, 1),
)
carbon_price = fuel_prices.line(
    "carbon_price",
    "Carbon price in the year",
    "currency/tonne",
    a.carbon_price_per_tonne * compounded(a.carbon_price_growth, priced_since),
)


CARBON_PRICED = StudyCondition("carbon has a price", lambda v: v[a.carbon_price_per_tonne.key] > 0)


@dataclass
class Side:
    """The resource flows of one plant. Solar and the alternative differ only in what they put in."""

    section: Section
    prefix: str
    name: str

    def line(self, key: str, label: str, unit: str, formula: Term) -> Line:
        return self.section.line(
            self.prefix + key, label, unit, formula, summed=unit in (MONEY, KWH, "litres", "tonnes")
        )

    def saves(self, energy_kwh: Expr, litres_per_kwh: Expr, om_per_kwh: Expr) -> None:
        self.energy = self.line("energy_kwh", "Total electricity production", KWH, energy_kwh)
        self.litres = self.line(
            "fuel_saved_litres", "Total fuel savings", "litres", self.energy * litres_per_kwh * wear
        )
        self.financial = self.line(
            "fuel_saved_financial", "Financial value of fuel savings", MONEY, self.litres * a.fuel_price_per_litre
        )
        self.fuel = self.line("fuel_saved_economic", "Economic value of fuel savings", MONEY, self.litres * fuel_price)
        self.om_saved = self.line("om_saved", "Savings on O&M costs of old plants", MONEY, om_per_kwh * self.energy)

    def avoids(self, kg: Expr) -> None:
        self.tonnes = self.line("ghg_avoided_tonnes", "GHG emissions avoided", "tonnes", kg / 1000)
        self.ghg = self.line(
            "ghg_value", "Economic value of GHG emission reductions", MONEY, carbon_price * self.tonnes
        )

    def spends(self, om: Expr, capital: Expr, grid_per_kwh: Expr, replacement: Expr, salvage: Line | None) -> None:
        self.om = self.line("om_cost", "O&M cost", MONEY, om)
        self.capital = self.line("capital_cost", "Capital cost", MONEY, capital)
        self.grid = self.line("grid_cost", "Grid-level system cost", MONEY, grid_per_kwh * self.energy)
        self.replacement = self.line("replacement_cost", "Replacement cost", MONEY, replacement)
        self.salvage = salvage
        inflows = self.fuel + self.om_saved + (0 if salvage is None else salvage)
        self.inflows = {"country": self.line("inflows_country", "Total inflows (country)", MONEY, inflows)}
        self.inflows["global"] = self.line(
            "inflows_global", "Total inflows (global)", MONEY, self.inflows["country"] + self.ghg
        )
        self.outflows = self.line(
            "outflows", "Total outflows", MONEY, self.om + self.capital + self.grid + self.replacement
        )
        self.net: dict[str, Line] = {}
        self.enpv: dict[str, Line] = {}
        self.eirr: dict[str, Line] = {}
        for view, counted in (("country", "Carbon has no value here."), ("global", "It includes the value of carbon.")):
            net = self.line(
                f"net_flow_{view}", f"Net resource flow ({view})", MONEY, self.inflows[view] - self.outflows
            )
            note = f"The value of the fuel saved, not the tariff, less the costs, at constant prices. {counted}"
            self.net[view] = net
            self.enpv[view] = self.section.result(
                f"{self.prefix}enpv_{view}", f"{self.name} ENPV ({view})", MONEY, pv(net), note=note
            )
            self.eirr[view] = internal_rate_of_return(
                self.section,
                f"{self.prefix}eirr_{view}",
                f"{self.name} EIRR ({view})",
                net,
                f"At constant prices. {counted}",
            )

    def statement(self, key: str, view: str, whose: str) -> Statement:
        entries: list[Entry | Named] = [
            self.fuel,
            Entry(self.om_saved, optional=bool(self.prefix)),
            *([self.ghg] if view == "global" else []),
            *([] if self.salvage is None else [Entry(self.salvage, "Salvage value", optional=True)]),
            Entry(self.inflows[view], "Total inflows", bold=True),
            self.om,
            self.capital,
            self.grid,
            Entry(self.replacement, optional=True),
            Entry(self.outflows, bold=True),
            Entry(self.net[view], "Net resource flow", bold=True),
        ]
        return Statement(
            key,
            f"{self.name}: economic resource flow from {whose} point of view",
            SHEET,
            entries,
            thousands=True,
            footers=[
                Footer(f"ENPV ({view})", self.enpv[view], at=a.economic_discount_rate),
                Footer(f"EIRR ({view})", self.eirr[view]),
            ],
            only=self.section.only if view == "country" else all_of(self.section.only, CARBON_PRICED),
            shown_in="alone" if view == "country" and not self.prefix else "annex",
        )

    def statements(self, key: str) -> tuple[Statement, ...]:
        savings = Statement(
            f"{key}_savings",
            f"{self.name}: fuel savings and emissions avoided",
            SHEET,
            [self.energy, self.litres, self.financial, self.tonnes],
            thousands=True,
            only=self.section.only,
        )
        return (
            savings,
            self.statement(key, "country", "the country's"),
            self.statement(f"{key}_global", "global", "a global"),
        )


solar = Side(Section("economic", "The country's view: solar"), "", "Solar")
solar.saves(
    if_study(any_of("", BY_HOUR, CURTAILED), delivery.delivered, energy.produced),
    a.displaced_litres_per_kwh,
    a.displaced_om_per_kwh,
)
solar.avoids(solar.energy * (a.displaced_kg_co2_per_kwh - a.pv_kg_co2_per_kwh))
solar.spends(
    om=opex.unindexed_om + if_study(prices.OVERRIDDEN, opex.extra_cost / prices.inflation_index, 0),
    capital=capital.spend_share * capital.project_cost,
    grid_per_kwh=a.grid_cost_per_kwh,
    replacement=opex.unindexed_replacement,
    salvage=opex.unindexed_salvage,
)
lcoe = solar.section.result(
    "lcoe",
    "Solar economic LCOE",
    PRICE,
    ratio(pv(solar.capital) + pv(solar.om) + pv(solar.grid), pv(solar.energy)),
    note="Capex, opex and grid cost at constant prices and the economic discount rate. It leaves out tax, "
    "replacement and salvage.",
)

alt = Side(Section("economic", "The country's view: the alternative", only=alternative.EXISTS), "alt_", "Alternative")
alt.saves(
    alternative.energy,
    a.displaced_litres_per_kwh - alternative.litres_per_kwh,
    a.displaced_om_per_kwh - a.alt_om_per_kwh,
)
alt.avoids(alt.litres * a.fuel_kg_co2_per_litre)
alt.spends(
    om=alternative.fixed_om,
    capital=alternative.unindexed_outlay,
    grid_per_kwh=a.alt_grid_cost_per_kwh,
    replacement=alternative.unindexed_replacement,
    salvage=None,
)
result = alt.section.result
alt_capacity = result("alt_capacity_kw", "Alternative's capacity", "kW", alternative.capacity)
alt_fuel = alt.line("fuel_cost", "Its own fuel", MONEY, alt.energy * alternative.litres_per_kwh * wear * fuel_price)
alt_lcoe = result(
    "alt_lcoe",
    "Alternative economic LCOE",
    PRICE,
    ratio(pv(alt.capital) + pv(alt.om) + pv(alternative.variable_om) + pv(alt.grid) + pv(alt_fuel), pv(alt.energy)),
    note="Real, on the same basis, with its own fuel at the economic price.",
)
gap = {
    view: result(
        f"enpv_gap_{view}",
        f"ENPV gap ({view})",
        MONEY,
        solar.enpv[view] - alt.enpv[view],
        note="Solar less the alternative.",
    )
    for view in ("country", "global")
}
ratios = [
    result(
        f"{key}_ratio", f"Lifetime {words}: alternative ÷ solar", TIMES, ratio(total(of_alternative), total(of_solar))
    )
    for key, words, of_alternative, of_solar in (
        ("energy", "energy", alt.energy, solar.energy),
        ("fuel", "fuel saved", alt.litres, solar.litres),
        ("emissions", "emissions avoided", alt.tonnes, solar.tonnes),
    )
]

# The gap is a straight line in the project cost, so parity needs no search and stays live in the workbook.
upkeep = a.om_share_of_capital * capital.project_cost * a.om_factor.if_typed + opex.replaced_evenly(
    a.replacement_share, capital.project_cost
)
tied = alt.section.helper_line(
    "tied_costs",
    "Solar costs tied to its capital",
    MONEY,
    solar.capital + upkeep * energy.operating - opex.unindexed_salvage,
)
slope = pv(tied) + where(given(a.alt_capacity_kw), 0, alt.enpv["global"])
reach = alt.section.helper_line(
    "parity_share", "Cost at parity, as a share of today's", FACTOR, where(slope > 0, 1 + gap["global"] / slope, 0)
)
parity_cost = result(
    "parity_cost_per_kwp",
    "Project cost at parity",
    "currency/kWp",
    where(reach > 0, reach * capital.project_cost / energy.capacity, NONE),
    none="none",
    note="The value at which the two global ENPVs are equal.",
)
FALLING = all_of(alternative.EXISTS, a.capital_cost_decline.has_value)
years_to_parity = result(
    "years_to_parity",
    "Years to parity",
    YEARS,
    if_any(parity_cost, where(a.capital_cost_decline > 0, log(reach) / log(1 - a.capital_cost_decline), NONE)),
    none="never",
    note="The years until solar's falling cost matches the alternative. They are negative if solar is already ahead.",
    only=FALLING,
)

emits = a.displaced_kg_co2_per_kwh > 0


def _constant(escalation: Assumption, real_terms: Term, remedy: str) -> Rule:
    return Rule(
        "warn",
        _("{label} is nil in real terms, as the country's view takes it to be", label=escalation.label),
        ~given(escalation) | escalation.equals(real_terms),
        _(
            'The country\'s view is in constant prices, so the real change in "{label}" does nothing there.',
            label=escalation.label,
        ),
        remedy,
        (escalation, a.inflation_rate),
        escalation.is_typed,
    )


def _account(f: Findings) -> Iterator[str]:
    country = solar.enpv["country"]
    if (carbon := f[solar.enpv["global"]] - f[country]) > 0:
        yield _("The carbon avoided is worth a further {amount}.", amount=f.format_prose_value(carbon, country))
    if f.has(BY_HOUR):
        yield _("It counts the energy delivered, and puts no value on its hour or on firm capacity.")


APPRAISAL = Appraisal(
    name="economic",
    title="The country's economic case",
    cost_of_a_kwh=lcoe,
    sections=(fuel_prices, solar.section, alt.section),
    account=_account,
    headline=(
        *(side.enpv["country"] for side in (solar, alt)),
        *(side.eirr["country"] for side in (solar, alt)),
        *(side.enpv["global"] for side in (solar, alt)),
        lcoe,
        years_to_parity,
    ),
    key_figures=(solar.enpv["country"], solar.eirr["country"], lcoe, years_to_parity),
    annex_figures=(solar.enpv["global"], alt.enpv["global"], solar.eirr["global"], alt.eirr["global"]),
    leads=(solar.enpv["country"],),
    rankings=(solar.enpv["country"],),
    rules=(
        alternative.timeline_rule,
        company.leaves_out_overhead("economic"),
        _constant(a.fuel_escalation, a.inflation_rate, "To test it, give the fuel's mean real price in a scenario."),
        _constant(a.om_escalation, a.inflation_rate, "To test it, give the mean real O&M in a scenario."),
        _constant(a.capital_escalation, 0, ""),
        capital.in_proportion("fuel saving", in_year(solar.financial, 1), a.fuel_price_per_litre),
        Rule(
            "refuse",
            "A dated carbon price has a first operating year",
            ~given(a.carbon_price_year) | given(a.first_operating_year),
            "The carbon price has a year, but the plant has none.",
            "Fill the first operating year, or clear the other.",
            (a.carbon_price_year, a.first_operating_year),
        ),
        Rule(
            "warn",
            "Carbon has emissions to be valued on",
            a.carbon_price_per_tonne.equals(0)
            | if_study(alternative.EXISTS, emits & (a.fuel_kg_co2_per_litre > 0), emits),
            "Carbon has a price, but an emission factor is zero, so the global view misses those savings.",
            "Fill the emissions of the displaced plant and, with an alternative plant, those per litre.",
            (a.carbon_price_per_tonne, a.displaced_kg_co2_per_kwh, a.fuel_kg_co2_per_litre),
        ),
    ),
    tables=(
        *solar.statements("economic"),
        *alt.statements("economic_alt"),
        Figures(
            "economic_comparison",
            "Solar and the alternative",
            SHEET,
            [
                Row("Capacity", energy.capacity, alt_capacity),
                *(Row(f"ENPV ({view})", solar.enpv[view], alt.enpv[view]) for view in gap),
                *(Row(f"EIRR ({view})", solar.eirr[view], alt.eirr[view]) for view in gap),
                Row("Economic LCOE", lcoe, alt_lcoe),
            ],
            columns=("Solar", "Alternative"),
            only=alternative.EXISTS,
        ),
        Figures(
            "economic_parity",
            "How far apart they are",
            SHEET,
            [*map(row, (*gap.values(), *ratios, parity_cost)), row(years_to_parity, only=FALLING)],
            only=alternative.EXISTS,
            shown_in="alone",
        ),
    ),
    charts=(
        Chart(
            "Net resource flow to the country",
            "column",
            [Entry(side.net["country"], side.name, only=side.section.only) for side in (solar, alt)],
        ),
        Bars(
            "Economic net present value",
            [row(side.enpv[view], only=side.section.only) for side in (solar, alt) for view in gap],
        ),
    ),
)
