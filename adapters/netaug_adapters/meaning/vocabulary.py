"""Words by which a column or a value is understood.

A word that is missing here costs a needless warning, never a hidden bridge: what is not known to
be harmless is a doubt. Words are spelled as `folded` gives them.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from netaug_adapters.meaning.columns import words_in

_DIGITS = re.compile(r"\d+")
_YES = "true t yes y 1 1.0 -1 x ✓ ✔ ☑ oui ja si sí sim tak да vrai wahr verdadero"
_NO = "false f no n 0 0.0 ✗ ✘ ☐ non nein nee nej não nao nie нет faux falsch falso"
YES, NO = frozenset(_YES.split()), frozenset(_NO.split())
NO_VALUE = frozenset(
    (
        "",
        "-",
        "n/a",
        "na",
        "none",
        "null",
        "<null>",
        "n.a.",
        "nan",
        "no data",
        "unk",
        "unknown",
        "''",
        '""',
    )
)

# Attributes that readers add for what a person sees in the file, but no cell says.
HIDDEN, STRUCK_OUT, PARTLY_STRUCK_OUT = "hidden", "struck out", "partly struck out"
COLOUR, COMMENT, SECTION, PEN = "colour", "comment", "section", "pen"
LINE_STYLE, MENTION = "line style", "mentioned in"
STRIKING_MARKS = (HIDDEN, PARTLY_STRUCK_OUT, MENTION)
ROW_MARKS = frozenset((HIDDEN, STRUCK_OUT, PARTLY_STRUCK_OUT, COLOUR, COMMENT, SECTION))
FAINT = "faint, "
UNSAVED_FORMULA = "#formula with no value"
# What a spreadsheet shows in place of a value.
ERROR_VALUE = re.compile(
    rf"#(N/A|NV|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|ERROR!)|Err:\d+|{UNSAVED_FORMULA}"
)
# What is written where a span's end is not known. `NA` and `X` may be ids.
PLACEHOLDER = re.compile(
    r"[-\u2013\u2014?_.*]+|t\.?b\.?[dca]\.?|n/a|n\.a\.|none|null|<null>|nan|unknown|unassigned|"
    r"undefined|pending|todo|spare|various|future|planned|not (set|known|assigned|connected)|"
    r"to be \w+|[aà] (d[eé]finir|d[eé]terminer|confirmer)|por definir|inconnu|unbekannt|"
    r"desconocido",
    re.IGNORECASE,
)
UNDECIDED = re.compile(r"t\.?b\.?[dca]\.?|\?+", re.IGNORECASE)


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})s?\b")


STATE_COLUMN = _any_word(
    r"\w*status\w* state stat stage lifecycle condition statut etat avancement estado "
    r"estatus situacao situacion stato \w*zustand stand toestand stan stav durum tila статус "
    r"состояние 状态 状態 حالة الحالة"
)
KIND_COLUMN = _any_word(
    "type typ tipo kind category class layer folder feature fclass medium media technolog\\w*"
)
PROGRESS_COLUMN = _any_word(
    r"progress complet\w* done percent\w* pct avancement avance fortschritt"
)
# OpenStreetMap's keys for cables, and for lines that are none.
CABLE_KEYS = ("communication", "telecom", "power")
OTHER_FEATURE_KEYS = ("highway", "waterway", "railway", "barrier", "boundary", "natural")
LOOK_COLUMN = _any_word(r"dash\w* opacity colou?r stroke fill pen style linetype symbol look")
WIDTH_COLUMN = _any_word("width weight")
PROJECT_COLUMN = _any_word(r"projects? projet proyecto projekt scenario order permit")
STOPS_COLUMN = re.compile("point names|waypoints")
NAME_COLUMN = _any_word("name label title nom nombre nome")
REMARK_COLUMN = _any_word(
    r"name label title nom nombre nome desc\w* note comment\w* remark\w* remarque observ\w* "
    r"bemerkung\w* kommentar info detail tag snippet text section"
)
_PARTIES_AND_PLACES = (
    r"url target from to start end src dst site node bus pop termination own\w* "
    r"operat(?:or|eur)\w* provider carrier supplier vendor contractor maker manufacturer tenant "
    r"customer network proprietaire propietario operador\w* betreiber eigentumer country countrie "
    r"region province district county city town municipality commune area zone street road pays "
    r"pais user author editor location address port interface device side ring material model "
    r"srlg risk group duct trench "
)
PARTY_OR_PLACE = _any_word(_PARTIES_AND_PLACES)
# Columns that say nothing of whether a cable is there.
_HARMLESS_WORD = _any_word(
    _PARTIES_AND_PLACES + r"\w*id key ref code link route length len leng km distance "
    r"longueur longitud lange capacity capacite capacidad speed bandwidth rate tbps gbps mbps "
    r"fib(?:re|er)\w* fibra fasern core strand count size diameter conduit\w* "
    r"voltage frequency circuit cable wire deployment placement "
    r"installation cost price currency weight latency "
    r"created edited updated modified directed oneway reversed geometry width tessellate "
    r"extrude altitude subclasses handle unit accuracy leased protected dark mode "
    r"state bridge tunnel loss attenuation"
)
_ID_COLUMN = re.compile(r"\b((object|osm|global|uu|[fg])?id|key|ref)$")
_FILLER_WORD = _any_word(
    r"\w no nr num number total of in by at m mi ft mm db eur usd gbp name raw"
)
# Ends that stand for someone else's network.
CLOUD = re.compile(
    r"(the )?(internet|cloud|aws|azure|gcp|wan|mpls|vpn|transit|upstream|other)", re.IGNORECASE
)
NO_PLACE = re.compile(r"\b(virtual|logical|dummy|placeholder)\b", re.IGNORECASE)
# Values that only say what sort of cable it is.
SORT_OF_CABLE = _any_word(
    r"fib(?:er|re|ra|r)? opti(?:c|cal|ca|que) ottica spenta noire oscura ofc fo lwl glasfaser "
    r"cable kabel line link span aerial aerien aere[oa] "
    r"overhead bury buried direct bored? plough plow pole underground ug oh souterrain "
    r"subterrane[oa] enterr\w* ground submarine "
    r"subsea terrestrial land opgw adss backbone core trunk metro access feeder distribution drop "
    r"spur lateral ring regional national international haul backhaul main primary secondary "
    r"owned leased iru dark lit ethernet dwdm sdh pdh sonet atm wdm otn pon gpon "
    r"pvc hdpe single multi mode smf mmf ac dc hvdc fbr? hardwire"
)
_UNITS = _any_word(
    r"[kmgt]?(?:b|bp|bit|be|e)? f fo c x kv km mi ft mm db stm oc ds os om sm pos dpt it"
)
_NAMING_WORDS = _any_word(
    "to a and of the de nach von segment section route path network transmission backup own "
    "partner managed less more than red green blue yellow orange purple pink brown "
    "grey gray black light solid thick thin above below"
)
# Words that tell nothing of whether a cable is there.
PLAIN_WORD = re.compile("|".join(w.pattern for w in (SORT_OF_CABLE, _UNITS, _NAMING_WORDS)))
# Links that need no cable of their own.
NO_CABLE = re.compile(
    r"\b(wireless|wi ?fi|radio\w*|micro ?wave|micro ?ond[ae]s?|\w*funk|\w*hertzien\w*|"
    r"satel+it\w*|vsat|starlink|lte|mw (hop|link)|"
    r"vpn|ipsec|gre|vxlan|pseudowire|virtual|logical|радио\w*|ррл)\b"
    r"(?! (road|rd|street|st|ave|avenue|blvd|drive|dr|lane|station|tower|mast|site|town)\b)"
    r"|微波|无线|無線"
)
_FIBRES = r"fib(?:re|er)\w* fibra fasern core strand cable"
_CAPACITIES = rf"{_FIBRES} capaci\w* kapazitat circuit weight bandwidth bw speed gbps mbps"
CAPACITY_COLUMN = _any_word(_CAPACITIES)
_LENGTHS = "length km mile distance longueur longitud lange"
LENGTH_COLUMN, AMOUNT_COLUMN = (
    _any_word(_LENGTHS),
    _any_word(f"{_CAPACITIES} {_LENGTHS} loss latency"),
)
# None free or none in use is no sign that there is none.
SHARE_OF_CAPACITY = _any_word("free spare used use available avail lit dark reserved leased")
SPARE_COLUMN = _any_word("free spare available avail dark reserved leased")
PLANT_COLUMN = _any_word("material model network")
COST_COLUMN = _any_word("cost price capex")
END_DATE_COLUMN = _any_word(r"decom\w* retire\w* remov\w* abandon\w* delet\w* dismantl\w* was")
VALID_UNTIL_COLUMN = _any_word(r"expir\w* end until to terminat\w*")
OTHER_DATE_COLUMN = _any_word(
    r"renew\w* warranty next due contract eol updated? edit(?:ed)? modified created inspect\w*"
)
_STARTS = r"rfs ready build built install\w* commission\w* service completion"
START_COLUMN = _any_word(rf"{_STARTS} start begin from since constru\w* bau\w*")
DATE_COLUMN = _any_word(rf"{_STARTS} date year annee ano fecha \w*jahr \w*datum")
# In a name or a remark, these may mean that the cable is not there.
NOT_THERE = re.compile(
    r"\b(plann|plans?\b|planif|planej|planead|planung|geplan|propos|propuest|futur|unbuilt|"
    r"projet|proyect|progett|projekt|prevu|previst|constru|design(?!at)|draft|concept|option|"
    r"tentative|pending|awaiting|ordered|survey|feasib|etude|wish|tbd|tbc|to be\b|not\b|no longer|"
    r"never\b|on hold|cancel|decom|abandon|retired|removed|disused|dismantl|demolish|razed|"
    r"obsolete|delete|supersed|replaced|old\b|former|copy\b|duplicate|empty|out of (service|use)|"
    r"hors service|stillgelegt|im bau|"
    r"budget|untitled|boundary|outline|measure|sketch|test\b)"
)


def values_with(words: re.Pattern[str], values: Collection[str]) -> set[str]:
    """Return the values in whose folded text `words` finds something."""
    # Values that differ only in their numbers, as ids do, are searched once.
    stems = _DIGITS.sub(" ", "\0".join(v.replace("\0", "") for v in values)).split("\0")
    found = {stem for stem in set(stems) if words.search(folded(stem))}
    return {value for value, stem in zip(values, stems, strict=False) if stem in found}


def is_answer(value: str) -> bool:
    return value.lower() in YES or value.lower() in NO


def is_party_or_place(title: str) -> bool:
    return bool(PARTY_OR_PLACE.search(title)) and is_harmless_column(title)


def is_region(title: str, values: Collection[str]) -> bool:
    """Whether a column called "state" holds those of a country, such as TX."""
    return title == "state" and all(re.fullmatch("[A-Z]{2}", value) for value in values)


def is_id_column(title: str) -> bool:
    return bool(_ID_COLUMN.search(title))


def without_id(title: str) -> str:
    return _ID_COLUMN.sub("", title).strip()


def is_harmless_column(title: str) -> bool:
    """Judge by the last word that means anything: "cable owner" is, and "cable laid" is not."""
    words = [word for word in title.split() if not _FILLER_WORD.fullmatch(word)]
    return bool(_HARMLESS_WORD.fullmatch(words[-1])) if words else title in ("name", "number")


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """A name as lower-case words without accents."""
    if not name.isascii():
        letters = unicodedata.normalize("NFKD", name)
        name = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return words_in(name)
