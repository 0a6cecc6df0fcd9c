"""What is written in figures: numbers, names, titles with units, and notes.

In a phrase, `^{...}` is raised and `_{...}` is lowered.
"""

# The lists of words are easier to read as text.
# ruff: noqa: SIM905
from __future__ import annotations

import string
from collections.abc import Callable
from functools import cache
from pathlib import Path
from random import Random

TERMS = """time day days week weeks month months year years age group control treatment treated dose concentration temperature
rate ratio number of of of in and per to with the for on at after before by vs mean median total relative normalized percent percentage
frequency intensity expression level levels activity cell cells viability survival weight mass length width height depth distance
diameter area volume density pressure stress strain force load energy power current voltage potential capacity resistance efficiency
wavelength absorbance transmittance fluorescence signal response score index value error accuracy precision sensitivity specificity
probability proportion prevalence incidence mortality patients subjects cases samples sample male female men women children adults
low medium high small large early late baseline placebo vehicle sham wild type mutant model data fit linear experimental simulation
measured predicted observed calculated theory method proposed average maximum minimum change fold loss gain growth yield content
release removal uptake inhibition binding protein gene mRNA DNA serum plasma blood glucose insulin tumor liver lung brain tissue
water soil air oil acid pH size count speed velocity flow angle phase cycle step position thickness fraction coefficient factor
amplitude duration interval period population species site region class stage grade test training reference standard normal healthy
disease infection positive negative none other yes no all left right upper lower first second cumulative log difference quality""".split()
UNITS = """% % % % s ms min min h h d days years nm µm mm cm m km g mg µg ng kg mL L µL M mM µM nM °C °C K V mV mA µA A W kW Hz kHz MHz
Pa kPa MPa GPa N J eV dB a.u. a.u. ppm rpm mmHg mg/L mg/dL ng/mL pg/ml µg/ml mmol/L mg/kg m/s kJ/mol cm^{-1} m^{2} cm^{2} mm^{3} s^{-1}
kg/m^{2} g/cm^{3} mA/cm^{2} Ω Å ° ‰ wt% n bp kb deg""".split() + [
    "mg L^{-1}", "mAh g^{-1}", "µmol m^{-2} s^{-1}", "W m^{-2}", "m s^{-1}", "×10^{3}", "x10^{6}", "% of control", "log_{10}", "95% CI", "g kg^{-1}"]  # fmt: skip
FORMULAS = """CO_{2} H_{2}O O_{2} N_{2} TiO_{2} SiO_{2} H_{2}O_{2} CH_{4} NO_{3}^{-} NH_{4}^{+} Ca^{2+} Fe_{3}O_{4} Al_{2}O_{3} Na^{+} Cu^{2+}
log_{2} log_{10} R^{2} IC_{50} OD_{600} PM_{2.5} T_{1} T_{max} C_{0} V_{g} ^{13}C δ^{15}N CD4^{+} TNF-α IL-1β IFN-γ TGF-β NF-κB ΔT Δt 2θ λ ω τ σ ε
ρ φ η π χ^{2} ν ψ Φ Σ ζ ξ Γ ΔG""".split()
MONTHS = "January February March April May June July August September October November December".split()
GREEK, ACCENTED = "αβγδεζηθκλµνξπρστφχψωΓΔΘΛΣΦΨΩ", "áàâäãåçéèêëíïñóôöõøúüßÅÉÖÜ"
SIGNS = ".,:;()[]{}/\\|-+=<>≤≥±×·*#%‰&@_~'\"?!°$€£†→∞"


@cache
def dictionary() -> list[str]:
    path = Path("/usr/share/dict/american-english")
    if not path.exists():
        raise SystemExit("The list of words is missing. Install Debian's wamerican.")
    return [word for word in path.read_text().split() if "'" not in word and len(word) < 14]


def weighted(rng: Random, *forms: tuple[float, Callable[[], str]]) -> str:
    return rng.choices([form for _, form in forms], [weight for weight, _ in forms])[0]()


def digits(rng: Random, *counts: int) -> str:
    return "".join(rng.choices("00012501234567890123456789", k=rng.choice(counts)))


def word(rng: Random) -> str:
    return rng.choice(TERMS) if rng.random() < 0.6 else rng.choice(dictionary())


def code(rng: Random) -> str:
    """The name of a gene, a strain or a sample."""
    capitals = "".join(rng.choices(string.ascii_uppercase, k=rng.randint(1, 4)))
    small = "".join(rng.choices(string.ascii_lowercase, k=rng.randint(1, 3)))
    tail = rng.choice(["", "", "", digits(rng, 1, 1, 2, 3), "-" + digits(rng, 1, 2), small[0], f"_{{{digits(rng, 1, 2)}}}", f"_{{{small}}}"])
    return rng.choice([capitals, capitals, capitals, small + capitals, capitals[0] + small, small, rng.choice(["I", "II", "III", "IV"])]) + tail


def words(rng: Random, count: int) -> str:
    chosen = [weighted(rng, (16, lambda: word(rng)), (3, lambda: code(rng)), (1, lambda: rng.choice(FORMULAS))) for _ in range(count)]
    case = rng.random()
    text = " ".join(part[0].upper() + part[1:] if part.isascii() and case < (0.25 if at else 0.8) else part for at, part in enumerate(chosen))
    return text.upper() if case < 0.03 and text.isascii() else text


def number(rng: Random) -> str:
    def sign(share: float) -> str:
        return "-" * (rng.random() < share)

    def power() -> str:
        return f"{rng.choice(['10'] * 9 + ['2'])}^{{{sign(0.45)}{rng.choice([rng.randint(0, 9)] * 4 + [rng.randint(10, 25)])}}}"

    def mantissa() -> str:
        return rng.choice(["1", digits(rng, 1), f"{digits(rng, 1)}.{digits(rng, 1, 2)}"])

    return weighted(
        rng,
        (30, lambda: sign(0.2) + digits(rng, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6)),
        (28, lambda: f"{sign(0.2)}{rng.choice(['0', '0', digits(rng, 1), digits(rng, 1), digits(rng, 2, 3), ''])}.{digits(rng, 1, 1, 2, 2, 3, 4)}"),
        (7, lambda: f"{sign(0.15)}{digits(rng, 1, 1, 2, 3)}{rng.choice(',,,, ')}{digits(rng, 1, 2, 3, 3)}"),
        (13, power),
        (4, lambda: rng.choice(["", sign(0.2) + mantissa(), mantissa()]) + rng.choice(["×", "x", " × ", "x ", "·"]) + power()),
        (6, lambda: rng.choice(["", "", "", "-", "+"]) + mantissa() + rng.choice("eEE") + rng.choice(["", "-", "-", "+", "+"]) + digits(rng, 1, 2)),
        (7, lambda: sign(0.1) + rng.choice([digits(rng, 1, 2, 3), mantissa()]) + rng.choice("% % % % % k K M m µ n G ° kHz Hz".split() + [" %"])),
        (1, lambda: rng.choice("++$$€£") + mantissa() + digits(rng, 0, 1, 2)),
    )


def date(rng: Random, form: int | None = None) -> str:
    year, month, day = rng.randint(1950, 2035), rng.randint(1, 12), rng.randint(1, 31)
    name = MONTHS[month - 1]
    forms = [f"{year}-{month:02}-{day:02}", f"{year}-{month:02}", f"{day}/{month}/{year}", f"{name[:3]} {year}", f"{name[:3]}-{year % 100:02}",
             f"{day:02} {name[:3]}", name[:3], name, f"{rng.randint(0, 23):02}:{rng.choice([0, 15, 30, 45]):02}", str(year)]  # fmt: skip
    return rng.choice(forms) if form is None else forms[form % len(forms)]


def name(rng: Random, form: int | None = None) -> str:
    """Of a category or a series. Those of one figure share a form."""
    forms: list[Callable[[], str]] = [
        *[lambda: words(rng, 1)] * 3,
        *[lambda: code(rng)] * 3,
        *[lambda: words(rng, rng.randint(1, 3))] * 3,
        lambda: code(rng) + rng.choice(["+", " + ", "/", "-", " ", "_"]) + code(rng),
        lambda: f"{rng.choice([digits(rng, 1, 2, 3), '0.' + digits(rng, 1, 2)])}{rng.choice(['', ' '])}{rng.choice(UNITS)}",
        lambda: rng.choice([f"{digits(rng, 1, 2)}-{digits(rng, 2)}"] * 3 + [rng.choice("<>≥≤") + rng.choice(["", " "]) + digits(rng, 1, 2)]),
        lambda: f"{rng.choice([code(rng), rng.choice(GREEK), word(rng)])}{rng.choice(['=', ' = ', ' ', ' '])}{number(rng)}",
        lambda: f"{words(rng, 1)} ({rng.choice([code(rng), 'n=' + digits(rng, 2), word(rng)])})",
        lambda: rng.choice(FORMULAS),
        lambda: date(rng, None if form is None else form // 16),
    ]
    return (rng.choice(forms) if form is None else forms[form % len(forms)])()


def title(rng: Random) -> str:
    unit = rng.choice(UNITS)
    return words(rng, rng.choice([1, 1, 2, 2, 3, 4])) + rng.choice(["", "", f" ({unit})", f" ({unit})", f" ({unit})", f"({unit})", f" [{unit}]", f", {unit}", f" / {unit}"])


def note(rng: Random) -> str:
    return weighted(
        rng,
        (3, lambda: f"{rng.choice('pP')}{rng.choice(['<', '=', ' < ', ' = '])}0.{digits(rng, 2, 3, 4)}"),
        (2, lambda: f"{rng.choice(['R^{2}', 'r', 'n', 'N', 'AUC', 'HR'])} = {number(rng)}"),
        (1, lambda: f"y = {number(rng)}x {rng.choice('+-±')} {number(rng)}"),
        (4, lambda: name(rng)),
    )


def flag(rng: Random) -> str:
    """What stands over a bar to say that it differs."""
    return rng.choice(["*", "*", "*", "**", "**", "***", "****", "#", "##", "ns", "NS", "a", "b", "c", "ab", "†"])


def panel_letter(rng: Random) -> str:
    letter = rng.choice("ABCDEFGHabcdefgh")
    return rng.choice([letter, letter, f"({letter})", f"{letter})"])


def any_phrase(rng: Random) -> str:
    """For the recogniser, which must also know the signs that the other forms seldom hold."""
    alphabet = string.ascii_letters + string.digits + GREEK + ACCENTED + SIGNS * 2
    return weighted(
        rng,
        (36, lambda: number(rng)),
        (34, lambda: name(rng)),
        (13, lambda: title(rng)),
        (3, lambda: note(rng)),
        (3, lambda: rng.choice([flag(rng), panel_letter(rng)])),
        (2, lambda: f"({rng.choice(UNITS)})"),
        (2, lambda: " ".join(number(rng) for _ in range(3))),
        (6, lambda: "".join(rng.choices(alphabet, k=rng.randint(1, 6))).replace("_{", "_").replace("}", "").replace("{", "")),
    )
