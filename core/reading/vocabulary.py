"""The words that people use in column names and status cells."""

import re
import unicodedata
from collections.abc import Iterable


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNIT_WORDS = {
    word: spellings.split()[0]
    for spellings in (
        "seconds second sec secs s", "minutes minute min mins",
        "hours hour hr hrs h stunden heures horas", "days day d tage jours dias",
        "weeks week wk wks wochen", "months month mo monate mois", "years year yr yrs jahre",
        "cycles cycle zyklen ciclos", "kcycles", "km kilometers kilometres", "miles mi",
        "kilocycles", "megacycles", "kilomiles",
        "revolutions revs", "operations actuations", "starts", "landings",
    )
    for word in spellings.split()
}  # fmt: skip

_TIME = _set(
    "time times t life lifetime lifetimes lifespan duration aval ttf tte futime survtime stime "
    "longevity runtime uptime zeit dauer lebensdauer laufzeit temps duree tiempo tempo tijd czas "
    "время 时间 時間 ttp ttr ttd tbf mttf os pfs dfs rfs"
)
_MEASURE = _set(
    "survival strength mileage distance odometer followup follow tenure stop tstop exit period"
)
EVENT_NAMES = _set(
    "event events failed fail failure dead death died delta d e observed fustat broken broke "
    "relapse relapsed churn churned ausfall ausgefallen ereignis defaillance panne falla fallo "
    "evento отказ deces falha attrition quit exited terminated"
)
_STATE = _set(
    "status stat state outcome result indicator zustand etat statut estado stato статус 状态 状態"
)
SURVIVOR_NAMES = _set(
    "censored suspended suspension alive survived running working runout zensiert"
)
CENSOR_NAMES = _set("censor cens censoring censure censura zensur zensierung c")
_COUNT = _set("count counts frequency freq quantity qty anzahl haufigkeit nombre cantidad effectif")
_ENTRY = _set(
    "entry enter entered truncation truncated trunc tstart eintritt ageentry entryage entrytime"
)
_START = _set(
    "start started begin install installed installation commissioned shipped sold purchase "
    "purchased enrolled enrollment diagnosis diagnosed startdt hire hired opened submitted "
    "from in beginn einbau debut inicio"
)
_END = _set(
    "end ended stop stopped removed removal finish finished exit returned retired to out ende "
    "ausbau fin adt until completed closed termination"
)
_GROUP = _set(
    "group groups grp design arm treatment treat trt trtp trta trt01p rx variant version supplier "
    "vendor manufacturer material cohort type model batch lot gruppe variante groupe grupo gruppo "
    "группа"
)
_ASIDE = _set(
    "id no nr num number index row obs serial sn unit item specimen sample patient subject usubjid "
    "subjid case rank order note notes comment comments remark remarks sex "
    "gender mode cause reason temp temperature unnamed rownames"
)
GROUP_HINTS = _GROUP | _set(
    "old new control treated placebo before after standard baseline improved"
)
TOTALS = (
    r"(?i)^(grand )?(total|totals|sum|summe|gesamt|mean|average|avg|median|mittelwert|std|sd"
    r"|count|min|max):?$"
)

FAILED_WORDS = _set(
    "f fail fails failed failure dead death died deceased d event relapse relapsed broken broke "
    "fractured defective exact uncensored observed progressed ausfall ausgefallen defekt panne "
    "defaillance falla fallo отказ replacement replaced repair repaired recurrence"
)
CENSORED_WORDS = _set(
    "s c rc + > susp suspended suspension suspend censored censor cens right rightcensored alive "
    "living running run runout working operating operational active inservice ok good intact pass "
    "passed survived survivor surviving withdrawn lost losttofollowup ongoing unfailed notfailed "
    "nofailure noevent stillrunning stillworking zensiert intakt lauft censure suspendu censurado "
    "end endoftest"
)
LEFT_WORDS = _set("left lc leftcensored l")
INTERVAL_WORDS = _set("interval ic intervalcensored i")
CENSORING_TERMS = (
    FAILED_WORDS
    | INTERVAL_WORDS
    | _set("r rc right rightcensored c cens censor censored s susp suspended suspension")
)
_UNFAILED = (
    "cens|susp|surviv|running|runout|unfail|no(t|n)?fail|noevent|alive|withdr|removed|endof|still"
    "|zensiert|inservice"
)
_MODE = _set("mode modes cause mechanism failuremode ausfallart ursache causa")
_STRESS = _set(
    "stress temp temperature celsius fahrenheit kelvin degc degrees degreesc deg volt volts "
    "voltage kv load humidity rh current amps pressure strain amplitude torque temperatur spannung "
    "loads stresses"
)
_ABOUT_A_STRESS = _STRESS | _set(
    "test testing measurement applied operating level max maximum peak range alternating measured "
    "actual set oven chamber junction relative in c f k v a ma mv n kn mpa kpa gpa psi ksi bar mm "
    "percent pct"
)
ALSO_AMOUNTS = _set("heat charge oven chamber plate coil panel board run")
_BATCHES = ALSO_AMOUNTS | _set(
    "batch lot vial tank wafer cage tray reel replicate replication rep litter block pot dish plot "
    "pen flask bottle jar tube cluster clutch brood nest colony hive melt spool aquarium lote"
)
_ABOUT_A_BATCH = _set(
    "id no nr num number code name label test production petri bio biological technical"
)
PLACES = _set("site centre center plant factory lab laboratory rig operator location")
"""What one design may have had to itself, so that the two cannot be told apart."""
DEGREES = _set("yes y true low medium mid high hot warm cold on off none old new")
_UNIT_NAMES = _set(
    "id unit serial sn engine system machine vehicle asset patient subject usubjid subjid"
)
_INDEXES = _set("no nr number index row rownames obs item specimen sample case rank order unnamed")
_KINDS = _set(
    "site centre center plant line operator region code category class kind race zip postcode"
)
_REPAIRS = _set(
    "repair repairs breakdown fault failure failures failed outage maintenance work job"
)
_KINDS_OF_REPAIR = _set("fault component part description problem category type kind defect issue")
_OF_WORK = _set(
    "crew team shift technician mechanic operator job work order text remark remarks note notes "
    "comment comments action priority"
)
_EVENTS = _set(
    "failures breakdowns faults repairs outages incidents infections events claims cases"
)
_COSTS = _set("cost costs price amount labour labor downtime spend")
_ENTRIES = {
    "start": r"(installed|install|installation|commissioned|start|started|in service|new)",
    "end": r"(end|end of \w+|removed|retired|scrapped|sold|decommissioned|censored|still running)",
    "planned": r"(planned|scheduled|preventive|preventative|routine|annual|quarterly|pm)( .*)?"
    r"|(inspection|service|servicing|oil change|greasing|lubrication|calibration)",
}
_WEIGHTS = _set("w weight weights wt wts wgt number num units cases multiplicity")
# Words that go with a unit in the name of a life, and do not make it another quantity's.
_WITH_UNIT = EVENT_NAMES | _set(
    "of to in until at on the k x thousand thousands million millions hundred hundreds operating "
    "running run service test total overall survival surv follow followup up fu failures"
)
_BOUNDS = [
    (_set(opening), _set(closing))
    for opening, closing in (
        ("left l tl xl ltime lt", "right r tr xr rtime rt"),
        (
            "lower low lo lb l lwr ll min earliest untere von",
            "upper high hi ub u upr ul max latest obere bis",
        ),
        ("from after", "to before until by"),
        ("last", "first"),
    )
]
_SEEN_WORKING = _set("inspected inspection good ok working negative")
_ABOUT_BOUNDS = _SEEN_WORKING | _set(
    "bound limit end endpoint interval age seen bad positive found"
)
YES_WORDS = _set("1 yes y true t ja oui si wahr vrai verdadero да")
_FAILING = EVENT_NAMES - {"d", "e"}
_TOO_SHORT = (["hr"], ["mi"], ["min"], ["mo"])  # Each has another meaning too.
_SUSPENSIONS = _set("suspensions survivors runouts censorings withdrawals")
_ENDPOINTS = _set("os pfs dfs rfs")
_UNIT_OR_TIME = _TIME - _ENDPOINTS | UNIT_WORDS.keys() - {"d", "s"}
_OF_ANY_ROLE = (
    _UNIT_OR_TIME | _WITH_UNIT | _STATE | _MEASURE | _COUNT | _WEIGHTS | SURVIVOR_NAMES
) | (CENSOR_NAMES | _set("end is unit group n cnsr inspected tested"))
_GLUED = re.compile(
    "(.{2,}|.(?=stat|cycles))(time|status|stat|days|weeks|months?|years|hours|cycles|date|dt)"
    "([0-9]*)"
    "|(time|surv|cens|status|event|days|date)((?!or|ur|iv|s$).{2,})"
)
NO_WORDS = _set("0 no n false nein non falsch faux falso нет")


def words(text: str) -> list[str]:
    """Lower-case words without accents, split also at camelCase."""
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", plain).lower())


def name_words(name: str) -> list[str]:
    """Without a legend of codes, as in "failed (1=yes)", and with "failtime" taken apart."""
    found: list[str] = []
    for word in words(re.split(r"\b\w{1,2}\s*=|\(\s*\w+\s*[:=]\s*[0-9]\b", name)[0]) or words(name):
        glued = word not in _TIME | _ENTRY | _MEASURE | UNIT_WORDS.keys() and _GLUED.fullmatch(word)
        found += filter(None, glued.groups()) if glued else [word]
    return found


def role_of(name: str) -> tuple[str, int]:
    """What a column's name suggests, and how strongly. The role is "" if it suggests nothing."""
    listed = name_words(name)
    found = set(listed) | {word.rstrip("0123456789") for word in listed}
    long = {word for word in found if len(word) > 1 or len(listed) == 1}
    timed = bool(long & _TIME or (found - {"s", "d"}) & UNIT_WORDS.keys() or "age" in found)
    counted = bool(found & {"number", "n", "num", "no"} or "#" in name)
    starting = found & _START - {"in", "from", "diagnosis"}
    events = found & {"failures", "deaths", "ausfalle"} or (counted and long & EVENT_NAMES)
    number_of = listed[:2] == ["number", "in"] or listed in (["n"], ["number", "of", "units"])
    outcome = long & (EVENT_NAMES | SURVIVOR_NAMES | CENSOR_NAMES)
    rules: list[tuple[object, str, int]] = [
        ("cnsr" in found, "status", 4),
        (found & _ENTRY, "entry", 2),
        (starting and (timed or len(listed) == 1), "entry", 1),
        (found & _SUSPENSIONS, "suspensions", 2),
        (
            found & (SURVIVOR_NAMES | {"censoring"}) and (timed or counted) and not found & _STATE,
            "suspensions",
            1,
        ),
        (events and not timed, "failures", 2),
        ("risk" in found, "aside", 1),
        ((found & _COUNT and not timed) or number_of, "count", 2),
        (found & _STATE and "time" not in found, "status", 3),
        (found - {"or"} in ({"f", "s"}, {"f", "c"}), "status", 3),
        (
            found & (EVENT_NAMES | CENSOR_NAMES)
            and long & _ENDPOINTS
            and not found & _UNIT_OR_TIME,
            "status",
            3,
        ),
        (found & {"id", "unit", "units"} and timed and not found & UNIT_WORDS.keys(), "aside", 1),
        (long & _TIME or ("age" in found and long & _FAILING), "time", 3),
        (
            timed,
            "time",
            1 if found & {"age", "year", "month", "day"} or listed in _TOO_SHORT else 2,
        ),
        (outcome and not found & (_ASIDE | {"date"}), "status", 2 + bool(long & _FAILING)),
        (found & _MEASURE or listed == ["end"], "time", 2),
        (
            found & _GROUP,
            "group",
            1 + bool(found & {"group", "design", "arm", "treatment", "trtp"}),
        ),
        (found & _ASIDE or not name.strip("# "), "aside", 1),
    ]
    return next(((role, strength) for holds, role, strength in rules if holds), ("", 0))


def own_words(name: str) -> frozenset[str]:
    """The words that set a column apart from others of its role, as OS does in OS_STATUS."""
    parts = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(name_words(name)))
    return frozenset(parts) - _OF_ANY_ROLE


def _beside_the_sides(low: set[str], high: set[str]) -> set[str] | None:
    """If the words are those of an interval's two ends, the others among them."""
    for opening, closing in _BOUNDS:
        if low & opening and high & closing:
            return (low - opening) | (high - closing)
    first, second = ("".join(sorted(each, key=len)[-1:]) for each in (low, high))
    lettered = first[:-1] == second[:-1] and first[-1:] + second[-1:] in ("lu", "lr")
    return set() if lettered or ("last" in low and low & _SEEN_WORKING) else None


def names_bounds(low: set[str], high: set[str]) -> float:
    """How surely two names are those of an interval's ends: 1, or less if they name some thing."""
    if (rest := _beside_the_sides(low, high)) is None or rest & _STRESS:
        return 0 if rest is None else 0.1
    return 1 if rest <= _TIME | _WITH_UNIT | _ABOUT_BOUNDS | UNIT_WORDS.keys() else 0.5


def hints(name: str) -> set[str]:
    """What else a name may stand for. These count only where the column's contents agree."""
    found = set(name_words(name))
    failing = found & (_FAILING | {"failures", "deaths"})
    kinds = {
        "mode": found & _MODE or (failing and found & {"type", "reason", "code", "kind", "tipo"}),
        "stress": found & _STRESS or re.search(r"°\s*[CF]|\((C|K|V|kV)\)", name),
        "id": found & _UNIT_NAMES,
        "index": found & _INDEXES or not found,
        "kind": found & _KINDS,
        "count": found & _WEIGHTS and found <= _WEIGHTS | {"of", "case", "frequency"},
        "failures": failing
        or found & {"dx", "returns", "cracked", "defective"}
        or found in ({"d"}, {"f"}, {"r"}),
        "at_risk": found & {"risk", "lx", "entering", "nrisk", "atrisk", "exposed"},
        "alive": found & {"surviving", "survivors", "alive", "remaining", "living", "working"},
        "inspected": found & {"inspected", "tested", "examined", "checked", "trials", "sampled"},
        "withdrawn": found
        & {"withdrawn", "lost", "removed", "missing", "wx", "cx", "censor", "censored"},
        "share": "%" in name or found & {"percent", "percentage", "pct", "proportion", "fraction"},
        "rate": found & {"qx", "px", "mx", "nqx"},
        "actuarial": found & {"lx", "dx"},
        "cumulative": found & {"cumulative", "cum"},
        "outcome": found & (_FAILING | SURVIVOR_NAMES | CENSOR_NAMES),
        "date": found & {"date", "dt", "adt"},
        "end": found & (_END | _FAILING | {"last"}),
        "start": found & (_START | _ENTRY),
        "repair": found & _REPAIRS,
        "death": found & {"death", "died", "dead", "germination", "germinated", "germ"},
        "of_repair": found & _KINDS_OF_REPAIR,
        "of_work": found & _OF_WORK,
        "product": found & {"product", "article", "sku"},
        "cost": set(words(name)) & _COSTS,
        "events": found & _EVENTS,
        "at_start": found
        & {"sown", "total", "original", "initial", "start", "seeds", "planted", "size"},
        "whole life": found & {"lifespan", "lifetime", "life", "ttf", "longevity"} or failing,
    }
    return {kind for kind, present in kinds.items() if present}


def names_a_batch(name: str) -> bool:
    """Return whether a name is a batch's and nothing else's, as "Lot no" is and "Lot size" not."""
    found = {re.sub("(?<=...)(id|no|[0-9]+)$", "", word) for word in words(name)}
    return bool(found & _BATCHES) and found <= _BATCHES | _ABOUT_A_BATCH


def names_a_column(text: str) -> bool:
    """Return whether a cell is blank or only nouns such as "tray", and so no group's own name."""
    nouns = _BATCHES | _UNIT_NAMES | _INDEXES | _GROUP | _set("name cell lamp strain dose")
    return set(words(text)) <= nouns


def names_a_moment(text: str) -> bool:
    """Return whether the words around a number make it a time, as in "day 3" or "t12"."""
    found = words(text)
    moments = _set("t d time age dpi dap das")
    return not found or any(
        w in moments or (w in UNIT_WORDS and not w.endswith("s")) for w in found
    )


def names_a_replicate(text: str) -> bool:
    """Return whether the words around a number make it a replicate, as in "R1" or "life 2"."""
    found = set(words(text))
    return bool(
        found & (_TIME - {"t"} | _set("r rep replicate run trial specimen cycles hours days"))
    )


def kind_of_entry(text: str) -> str:
    """Return what a row of a log is: a repair, planned work, or its unit's start or end."""
    said = " ".join(words(text))
    return next((kind for kind, form in _ENTRIES.items() if re.fullmatch(form, said)), "repair")


def qualifies_a_stress(name: str) -> bool:
    """Return whether a name says more than the test's own stress would, as "Cure temperature"."""
    return any(not word.isdigit() and word not in _ABOUT_A_STRESS for word in name_words(name))


def says_unfailed(text: str) -> bool:
    """For a cell of a mode column."""
    return re.search(_UNFAILED, "".join(words(text))) is not None


def says_failed(text: str) -> bool | None:
    """What a status says in words, if anything."""
    said = words(text)
    if "".join(said) in FAILED_WORDS | (LEFT_WORDS | INTERVAL_WORDS) - {"l", "i"}:
        return True
    if ("".join(said) or text) in CENSORED_WORDS or says_unfailed(text) or {"living"} & {*said}:
        return False
    named = {word for word in said if len(word) > 2} & FAILED_WORDS
    return True if named and not {*said} & {"no", "not", "free"} else None


def unit_in_name(name: str) -> str:
    name = re.sub(r"[(\[]\s*[-–1]?\s*[)\]]", "", name)  # These say that there is no unit.
    bracketed = re.search(r"[(\[]\s*([^()\[\]]{1,30}?)\s*[)\]]", name)
    if bracketed and not re.match(r"(?i)(with|without|incl|excl|from|to|at)\b", bracketed[1]):
        return UNIT_WORDS.get(bracketed[1].lower(), bracketed[1])
    listed = words(name)
    known = [
        UNIT_WORDS[word] for word in listed if word in UNIT_WORDS and (len(word) > 1 or word == "h")
    ]
    scaled = _set("hundred hundreds thousand thousands million millions k 1000 x1000") & set(listed)
    if not known and (symbol := re.search(r"[ _](MPa|kPa|GPa|psi|ksi|kN|kV)$", name)):
        return symbol[1]
    whole = re.sub(r"(?i)[ _.]*\b(lower|upper)\b", "", name).strip()[:40]
    return "" if not known else whole if scaled else known[0]


def names_strains(name: str, values: Iterable[float]) -> bool:
    """Return whether numbers under "Strain" name stocks of animals, and are no deformations."""
    return words(name) == ["strain"] and any(
        each % 1 == 0 and each % 10 for each in values if each > 20
    )
