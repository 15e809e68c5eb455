"""A deal worked out payment by payment and loss by loss, in plain loops that share nothing with the product.

It takes assumptions by key, for a plant with a typed energy, a cost per kWp and a fixed O&M.
"""

import math
from collections import defaultdict

LOANS = [
    ("debt_share", "interest_rate", "loan_years", "grace_years", "repayment", "loan_currency", "loan_fee_rate"),
    *(
        tuple(
            f"loan{n}_{x}"
            for x in ("share", "interest_rate", "years", "grace_years", "repayment", "currency", "fee_rate")
        )
        for n in (2, 3)
    ),
]


class Deal:
    def __init__(self, assumptions, signed=None):
        self.a = a = defaultdict(int, {key: value for key, value in assumptions.items() if value is not None})
        self.years, self.parts = range(1, a["life_years"] + 1), a["payments_per_year"] or 1
        self.x = {0: 1.0}
        for t in self.years:
            self.x[t] = (
                self.x[t - 1] * (1 + a["exchange_rate_growth"]) * (1 + a["devaluation"] * (t == a["devaluation_year"]))
            )
        months = a["construction_months"] or 12
        first = 1 - math.ceil(months / 12)
        self.months = {t: 12 if t > first else months + 12 * first for t in range(first, 1)}
        self.cost = a["capacity_kwp"] * a["capital_cost_per_kwp"]
        self.need = {
            t: self.cost * m / months + (a["working_capital"] - a["grant"]) * (t == 0) for t, m in self.months.items()
        }
        self.terms = [
            dict(
                zip(
                    ("share", "rate", "years", "grace", "kind", "currency", "fee"),
                    map(a.__getitem__, keys),
                    strict=True,
                )
            )
            for keys in LOANS
        ]
        self.terms = [terms for terms in self.terms if terms["share"]]
        self.loans = signed or self._sized()
        self.figures = self._run(self.loans, 1, a["cash_sweep"])

    def _building(self, terms):
        """Interest by year and the debt at year 0, were everything borrowed."""
        balance, interest, how = 0, {}, self.a["construction_interest"]
        for t, need in self.need.items():
            owed = balance + need / 2 * bool(self.a["construction_months"])
            interest[t] = terms["rate"] * owed * self.months[t] / 12 * (how != "waived")
            balance += need + interest[t] * (how == "capitalised")
        return interest, balance

    def _index(self, terms, t):
        return self.x[t] if terms["currency"] == "foreign" else 1

    def _repaid(self, terms, debt, service):
        """Principal by year, when each year's service is paid in equal parts."""
        principal = {}
        for t in self.years:
            before = debt
            for _ in range(self.parts if t in service else 0):
                debt += debt * terms["rate"] / self.parts - service[t] / self.parts
            principal[t] = before - debt
        return principal

    def _worth(self, terms, service, start=0):
        step = 1 + terms["rate"] / self.parts
        return sum(
            x / self.parts / step ** ((t - 1 - start) * self.parts + n + 1)
            for t, x in service.items()
            for n in range(self.parts)
        )

    def _plain(self, terms):
        debt, years = terms["share"] * self._building(terms)[1], range(terms["grace"] + 1, terms["years"] + 1)
        if terms["kind"] == "equal principal":
            return debt, {t: debt / len(years) * (t in years) for t in self.years}
        level = debt / self._worth(terms, dict.fromkeys(years, 1), terms["grace"])
        return debt, self._repaid(terms, debt, dict.fromkeys(years, level))

    def _sized(self):
        a, loans = self.a, [self._plain(terms) for terms in self.terms]
        for _ in range(80 * (a["repayment"] == "sculpted")):
            main, found = self.terms[0], self._run(loans, a["sizing_yield_factor"] or 1)
            cash = found[
                {"cash after tax": "cfads", "cash after unlevered tax": "unlevered"}.get(a["sculpt_on"], "ebitda")
            ]
            service = {
                t: max(cash[t] / a["target_dscr"] - sum(x[t] for x in found["services"][1:]), 0) / self._index(main, t)
                for t in range(main["grace"] + 1, main["years"] + 1)
            }
            worth = self._worth(main, service, main["grace"])
            debt = min(worth, main["share"] * self._building(main)[1])
            loans[0] = debt, self._repaid(main, debt, {t: x * debt / (worth or 1) for t, x in service.items()})
        return loans

    def _interest(self, terms, opening, principal):
        step = terms["rate"] / self.parts
        if terms["kind"] == "equal principal":
            return sum(step * (opening - principal * n / self.parts) for n in range(self.parts))
        first = principal / sum((1 + step) ** n for n in range(self.parts))  # equal payments repay more each time
        return self.parts * (step * opening + first) - principal

    def _tax(self, t, revenue, profit, losses):
        """One year's tax. `losses` holds what is left of each earlier year's loss, and is updated."""
        a, is_taxed = self.a, t > self.a["tax_holiday_years"]
        if profit < 0 and not (is_taxed and a["tax_losses"] == "refunded"):
            losses[t], profit = -profit, 0
        room = profit * a.get("loss_use_limit", 1)
        for born in losses:
            if is_taxed and room > 0 and t <= born + a.get("loss_expiry_years", 100):
                used = min(losses[born], room)
                losses[born], profit, room = losses[born] - used, profit - used, room - used
        tax = {x["year"]: x["tax_rate"] for x in a["yearly_overrides"] or ()}.get(t, a["tax_rate"]) * profit
        return is_taxed * (max(tax, a["minimum_tax_rate"] * revenue) if a["minimum_tax_rate"] else tax)

    def _priced(self, name, t):
        a, share = self.a, self.a[f"{name}_foreign_share"]
        foreign = self.x[t] * (1 + a[f"{name}_foreign_escalation"]) ** (t - 1)
        return (1 - share) * (1 + a["inflation_rate"]) ** (t - 1) + share * foreign

    def _run(self, loans, sun, sweep=0):
        a, years, last = self.a, self.years, self.years[-1]
        revenue = {t: sun * a["first_year_energy_kwh"] * a["tariff"] * self._priced("tariff", t) for t in years}
        replaced = defaultdict(
            int,
            {
                x["year"]: x["cost"] * (1 + a["inflation_rate"]) ** x["year"]
                for x in a["replacements"] or ()
                if x["year"] <= last
            },
        )
        ebitda = {t: revenue[t] - a["om_fixed"] * self._priced("om", t) - replaced[t] for t in years}
        equity, base, scheduled = {t: -x for t, x in self.need.items()}, self.cost - a["grant"], []
        for terms, (debt, principal) in zip(self.terms, loans, strict=True):
            building, whole = self._building(terms)
            for t, need in self.need.items():
                equity[t] += debt / whole * (need - building[t] * (a["construction_interest"] != "capitalised"))
            equity[0] -= terms["fee"] * debt
            base += terms["fee"] * debt + debt / whole * sum(building.values())
            scheduled.append({last + 1: 0})
            for t in years:
                interest = self._interest(terms, debt, principal[t]) * (t <= terms["years"])
                scheduled[-1][t], debt = (interest + principal[t]) * self._index(terms, t), debt - principal[t]
        rate = a["depreciation_rate"] if a["depreciation_method"] == "declining balance" else 0
        shares = {t: rate * (1 - rate) ** (t - 1) if rate else 1 / last for t in years}
        shares[last] += 1 - sum(shares.values())
        n, tied = a["maintenance_reserve_years"], {0: 0}
        for t in years:
            saved = sum(replaced[t + j] * (n - j + 1) / n for j in range(1, n + 1))
            tied[t] = revenue[t] * a["receivable_days"] / 365 * (t < last) + saved

        term, owed = max(terms["years"] for terms in self.terms), [debt for debt, _ in loans]
        held = a["reserve_months"] / 12 * max(sum(x[1] for x in scheduled), 0)
        equity[0] -= held
        owners = Owners(a, -sum(equity.values()))
        losses, own_losses, loss_prepaid = {}, {}, 0
        found = {key: {} for key in ("tax", "cfads", "unlevered")} | {"cover": math.inf, "shortfall": 0}
        for t in years:
            service, interest, deducted, revalued, runs = 0, 0, loss_prepaid, 0, False
            for at, terms in enumerate(self.terms):
                x, principal = self._index(terms, t), loans[at][1][t]
                runs |= t <= terms["years"] and (owed[at] > 1e-6 or not sweep or at > 0)
                if sweep and not at:
                    principal = min(principal, owed[0]) if owed[0] > 1e-6 else 0
                own = self._interest(terms, owed[at], principal) * (t <= terms["years"])
                service, interest = service + (own + principal) * x, interest + own * x
                deducted, revalued = (
                    deducted + principal * (x - 1),
                    revalued + owed[at] * (x - self._index(terms, t - 1)),
                )
                owed[at] -= principal
            tax = self._tax(t, revenue[t], ebitda[t] - interest - deducted - base * shares[t], losses)
            own_tax = self._tax(t, revenue[t], ebitda[t] - (self.cost - a["grant"]) * shares[t], own_losses)
            cfads = ebitda[t] - tax - tied[t] + tied[t - 1]
            cover = cfads / service if service > 1e-3 else 0 if cfads < 0 and runs else math.inf
            spare = cfads - service + a["working_capital"] * (t == last)
            coming = sum(x[t + 1] for at, x in enumerate(scheduled) if at or not sweep or owed[0] > 1e-6)
            target = a["reserve_months"] / 12 * max(coming, 0)
            ceiling = math.inf if a["lockup_dscr"] and t < term and cover < a["lockup_dscr"] - 1e-6 else target
            now = min(max(held + spare, 0), ceiling) if a["reserve_use"] == "drawn on" or a["lockup_dscr"] else target
            free, held, x = spare - now + held, now, self._index(self.terms[0], t)
            prepaid = min(sweep * max(free, 0), max(owed[0], 0) * x)
            owed[0], loss_prepaid = owed[0] - prepaid / x, prepaid - prepaid / x
            books = a["book_depreciation_years"]
            depreciation = base * ((t <= books) / books if books else shares[t])
            equity[t] = owners.receive(free - prepaid, ebitda[t] - interest - depreciation - tax - revalued, t == last)
            found["tax"][t], found["cfads"][t], found["unlevered"][t] = tax, cfads, cfads + tax - own_tax
            found["cover"] = min(found["cover"], cover)
            found["shortfall"] += max(-equity[t], 0) * (t <= term)
        if a["grant_year"]:
            equity[0], equity[a["grant_year"]] = equity[0] - a["grant"], equity[a["grant_year"]] + a["grant"]
        return found | {"ebitda": ebitda, "services": scheduled, "equity": equity}


class Owners:
    """What reaches the owners' pockets of the cash that the lenders leave."""

    def __init__(self, a, put_in):
        self.a, self.put_in = a, max(put_in, 0)
        self.lent = self.loan_left = a["shareholder_loan_share"] * self.put_in
        self.trapped = self.earned = self.paid = 0

    def receive(self, cash, net_income, is_last):
        cash, self.earned = cash + self.trapped, self.earned + net_income
        payout = cash
        if cash > 0 and self.a["dividends"] == "limited to profit" and not is_last:
            payout = min(cash, max(self.lent + max(self.earned, 0) - self.paid, 0))
        self.trapped = cash - payout
        if payout <= 0:
            return payout
        repaid = min(payout, self.loan_left)
        self.paid, self.loan_left = self.paid + payout, self.loan_left - repaid
        return payout - self.a["dividend_tax_rate"] * max(payout - repaid - is_last * (self.put_in - self.lent), 0)
