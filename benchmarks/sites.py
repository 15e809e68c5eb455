"""A portfolio of mini-grids with one sun, beside one of its sites run alone, and at ten times the size."""

import itertools
import sys
import warnings

from common import best_seconds, example, peak_megabytes, verdict


def main() -> bool:
    village, tries = example("portfolio").replace(sites=None, site="Tamale", portfolio_om=None), itertools.count()

    def site(number: int) -> dict[str, float]:
        size = 200 + number % 500 + next(tries) / 1e7  # that no cache has seen
        sizes = {"capacity_kwp": size * 0.15, "battery_count": int(size * 0.03), "generator_kw": size * 0.03}
        return {"customer_count": int(size), **sizes}

    def seconds(count: int) -> float:
        def work() -> None:
            village.replace(sites=[{"name": f"Site {n}", **site(n)} for n in range(count)]).sites()

        return best_seconds(work, 2)

    warnings.simplefilter("ignore")
    alone = best_seconds(lambda: village.replace(**site(0)).run().results, 10)
    thousand, ten_thousand = seconds(1000), seconds(10_000)
    print(f"A site alone takes {alone * 1e3:.0f} ms, and one of a thousand {thousand:.2f} ms")
    return all(
        [
            verdict("A site of a thousand, over a lone run", thousand / 1000 / alone, 0.1, at_least=False),
            verdict("10,000 sites over 1,000", ten_thousand / thousand, 13, at_least=False),
            verdict("Peak memory of the process, MB", peak_megabytes(), 2000, at_least=False),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
