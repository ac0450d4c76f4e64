"""The words that people use in column names and status cells."""

import re
import unicodedata


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNIT_WORDS = {
    word: spellings.split()[0]
    for spellings in (
        "seconds second sec secs s", "minutes minute min mins",
        "hours hour hr hrs h stunden heures horas", "days day d tage jours dias",
        "weeks week wk wks wochen", "months month mo monate mois", "years year yr yrs jahre",
        "cycles cycle zyklen ciclos", "kcycles", "km kilometers kilometres", "miles mi",
        "revolutions revs", "operations actuations", "starts", "landings",
    )
    for word in spellings.split()
}  # fmt: skip

_TIME = _set(
    "time times t life lifetime lifetimes lifespan duration aval ttf tte futime survtime stime "
    "runtime uptime zeit dauer lebensdauer laufzeit temps duree tiempo tempo tijd czas "
    "время 时间 時間"
)
_MEASURE = _set(
    "survival strength mileage distance odometer followup follow tenure stop tstop exit"
)
EVENT_NAMES = _set(
    "event events failed fail failure dead death died delta d e observed fustat broken broke "
    "relapse relapsed churn churned ausfall ausgefallen ereignis defaillance panne falla fallo "
    "evento отказ"
)
_STATE = _set(
    "status state outcome result indicator zustand etat statut estado stato статус 状态 状態"
)
SURVIVOR_NAMES = _set(
    "censored suspended suspension alive survived running working runout zensiert"
)
CENSOR_NAMES = _set("censor cens censoring censure censura zensur zensierung c")
_COUNT = _set("count counts frequency freq quantity qty anzahl haufigkeit nombre cantidad effectif")
_ENTRY = _set("entry enter entered truncation truncated trunc tstart eintritt")
_START = _set(
    "start started begin install installed installation commissioned shipped sold purchase "
    "purchased enrolled enrollment diagnosis diagnosed startdt from in beginn einbau debut inicio"
)
_END = _set(
    "end ended stop stopped removed removal finish finished exit returned retired to out ende "
    "ausbau fin adt"
)
_GROUP = _set(
    "group groups grp design arm treatment treat trt trtp trta trt01p rx variant version supplier "
    "vendor manufacturer material cohort type model batch lot gruppe variante groupe grupo gruppo "
    "группа"
)
_ASIDE = _set(
    "id no nr num number index row obs serial sn unit item specimen sample patient subject usubjid "
    "subjid case rank order note notes comment comments remark remarks operator technician sex "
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
    "defaillance falla fallo отказ"
)
CENSORED_WORDS = _set(
    "s c rc + susp suspended suspension suspend censored censor cens right rightcensored alive "
    "living running run runout working operating operational active inservice ok good intact pass "
    "passed survived survivor surviving withdrawn lost losttofollowup ongoing unfailed notfailed "
    "nofailure noevent stillrunning stillworking zensiert intakt lauft censure suspendu censurado"
)
INEXACT_WORDS = _set("left lc leftcensored interval ic intervalcensored i l")
YES_WORDS = _set("1 yes y true t ja oui si wahr vrai verdadero да")
NO_WORDS = _set("0 no n false nein non falsch faux falso нет")


def words(text: str) -> list[str]:
    """Lower-case words without accents, split also at camelCase."""
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", plain).lower())


def role_of(name: str) -> tuple[str, int]:
    """What a column's name suggests, and how strongly. The role is "" if it suggests nothing."""
    listed = words(name)
    found = set(listed) | {word.rstrip("0123456789") for word in listed}
    long = {word for word in found if len(word) > 1 or len(listed) == 1}
    timed = bool(long & _TIME or (found - {"s", "d"}) & UNIT_WORDS.keys() or "age" in found)
    counted = bool(found & {"number", "n", "num", "no"} or "#" in name)
    if found & {"cnsr"}:
        return "status", 4
    if found & _ENTRY:
        return "entry", 2
    if found & _START and (timed or len(listed) == 1) and not found & {"in", "from", "diagnosis"}:
        return "entry", 1
    if found & {"suspensions", "survivors", "runouts", "censorings", "withdrawals"}:
        return "suspensions", 2
    if found & (SURVIVOR_NAMES | {"censoring"}) and (timed or counted) and not found & _STATE:
        return "suspensions", 1
    if not timed and (
        found & {"failures", "deaths", "ausfalle"} or (counted and long & EVENT_NAMES)
    ):
        return "failures", 2
    if found & {"risk"}:
        return "aside", 1
    if (found & _COUNT and not timed) or listed in (
        ["n"],
        ["number", "in", "state"],
        ["number", "of", "units"],
    ):
        return "count", 2
    if (found & _STATE and "time" not in found) or listed in (
        ["f", "s"],
        ["f", "or", "s"],
        ["f", "c"],
        ["s", "f"],
    ):
        return "status", 3
    if timed and not (found & {"id", "stamp", "unit", "units"} and not found & UNIT_WORDS.keys()):
        return "time", 3 if long & _TIME else 1 if found & {"age", "year", "month", "day"} else 2
    if long & (EVENT_NAMES | SURVIVOR_NAMES | CENSOR_NAMES) and not found & (_ASIDE | {"date"}):
        return "status", 3 if long & (EVENT_NAMES - {"d", "e"}) else 2
    if found & _MEASURE or listed == ["end"]:
        return "time", 2
    if found & _GROUP:
        return "group", 2 if found & {"group", "design", "arm", "treatment", "trtp"} else 1
    return ("aside", 1) if found & _ASIDE or not name.strip("# ") else ("", 0)


def date_role(name: str) -> str:
    """ "start" or "end" if a date column's name says which it is."""
    found = set(words(name))
    if found & (_END | (EVENT_NAMES - {"d", "e"}) | {"last"}):
        return "end"
    return "start" if found & (_START | _ENTRY) else ""


def names_an_interval(names: list[str]) -> bool:
    found = [set(words(name)) for name in names]
    pairs = [("left", "right"), ("lower", "upper"), ("low", "high"), ("lo", "hi"), ("lb", "ub")]
    pairs += [
        ("l", "r"),
        ("l", "u"),
        ("tl", "tr"),
        ("xl", "xr"),
        ("ltime", "rtime"),
        ("earliest", "latest"),
    ]
    return any(
        (
            role_of(name)[0] != "entry"
            and each & {"left", "interval"}
            and each & (CENSOR_NAMES | {"censored", "start"})
        )
        or ("last" in each and each & {"inspected", "inspection", "good", "ok"})
        for name, each in zip(names, found, strict=True)
    ) or any(
        any(a in each for each in found) and any(b in each for each in found) for a, b in pairs
    )


def unit_in_name(name: str) -> str:
    if bracketed := re.search(r"[(\[]\s*([^()\[\]]{1,30}?)\s*[)\]]", name):
        return UNIT_WORDS.get(bracketed[1].lower(), bracketed[1])
    listed = words(name)
    known = [
        UNIT_WORDS[word] for word in listed if word in UNIT_WORDS and (len(word) > 1 or word == "h")
    ]
    scaled = {"thousand", "thousands", "million", "millions", "k", "1000", "x1000"} & set(listed)
    return "" if not known else name[:40] if scaled else known[0]
