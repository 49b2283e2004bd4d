"""The fields of a timetable, and the headers under which people keep them."""

from __future__ import annotations

import re
from collections.abc import Iterable

from crewlab.formats.moments import Moment, parse_moment
from crewlab.formats.table import Field, header_key
from crewlab.formats.timetables.weekdays import NAMES, parse_weekdays

_UTC = ("utc", "gmt", "zulu", "z")
_LOCAL = ("local", "localtime", "lt", "loc", "l")
_DEPARTURE = "departure dep dept dptr depart departs departing"
_ARRIVAL = "arrival arr arrv arvl arriv arrive arrives arriving"
_PLACE = "airport station stn sta airportcode iata iatacode icao code apt arp ap port city location"


def stated_clock(header: str) -> str | None:
    """The clock that a time column's header names: utc, local or None."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", header)
    key = header_key(header)
    if re.search("utc|gmt|zulu", key) or "Z" in words or "z" in words:
        return "utc"
    # The US Bureau of Transportation Statistics calls its local scheduled times CRS.
    return "local" if re.search("local|^crs|lt$", key) or {"L", "l", "loc"} & set(words) else None


def _joined(firsts: str, seconds: str) -> list[str]:
    """Each pair of words, in both orders."""
    pairs = [(first, second) for second in seconds.split() for first in firsts.split()]
    return [name for first, second in pairs for name in (first + second, second + first)]


def _on_any_clock(names: Iterable[str]) -> list[str]:
    return [header for name in names for header in (name, *_joined(name, " ".join(_UTC + _LOCAL)))]


def _times(words: str, code: str, others: str) -> list[str]:
    """Scheduled times come before plain ones, which beside them are the actual times."""
    plain = [*_joined(words, "datetime time timestamp"), *words.split()]
    scheduled = [prefix + name for prefix in ("crs", "scheduled", "sched", "sch", "planned") for name in plain]
    return _on_any_clock([*scheduled, code, *plain, *_joined(words, "scheduled at dt tm hour"), *others.split()])


def _moment(cell: str) -> Moment:
    return parse_moment(cell, "dmy") or parse_moment(cell, "mdy") or Moment()


def _is_time(cell: str) -> bool:
    return _moment(cell).minute is not None


def _is_date(cell: str) -> bool:
    return _moment(cell).day is not None and not _moment(cell).minute


def _is_place(cell: str) -> bool:
    return _moment(cell) == Moment()


def _words(text: str) -> list[str]:
    return text.split()


_ORIGIN, _DESTINATION = "origin orig from source src", "destination dest to dst"
_ZONE = "utcoffset offset timezone tz zone"

FIELDS = {
    "flight": Field(
        _joined("flight flt fl", "number num no nr nbr nb code designator")
        + _words("opcarrierflnum flightnumberreportingairline flightnumberoperatingairline mktcarrierflnum flight flt")
        + _joined("flight flt leg", "id name")
        + _words("legnb legno legnumber leg flug flugnummer flugnr vol vuelo volo voo callsign number id")
    ),
    "carrier": Field(
        _words("opuniquecarrier opcarrier uniquecarrier reportingairline carriercode airlinecode carrier airline al")
    ),
    "origin": Field(
        _words("origin")
        + _joined(f"{_ORIGIN} {_DEPARTURE} start", _PLACE)
        + _words(f"{_ORIGIN} {_DEPARTURE} org ori adep von abflugort abflughafen de origine origen origem"),
        required=True,
        fits=_is_place,
    ),
    "destination": Field(
        _words("destination")
        + _joined(f"{_DESTINATION} {_ARRIVAL} end", _PLACE)
        + _words(f"{_DESTINATION} {_ARRIVAL} des ades nach ziel zielort ankunftsort vers arrivee destino destinazione"),
        required=True,
        fits=_is_place,
    ),
    "departure": Field(
        _times(
            _DEPARTURE,
            "std",
            "sobt etd starttime start offblock leaves abflug abflugzeit heurededepart salida partenza",
        ),
        required=True,
        fits=_is_time,
    ),
    "arrival": Field(
        _times(
            _ARRIVAL, "sta", "sibt eta endtime end onblock ankunft ankunftszeit arrivee heuredarrivee llegada arrivo"
        ),
        fits=_is_time,
    ),
    "date": Field(
        _on_any_clock([*_joined(f"{_DEPARTURE} scheduleddeparture std flight flt fl", "date"), "date"])
        + _joined(f"{_DEPARTURE} flight", "day")
        + _words(f"dateofflight dof operatingdate servicedate datum fecha data day {_DEPARTURE}"),
        fits=_is_date,
    ),
    "arrival_date": Field(
        _on_any_clock(_joined(f"{_ARRIVAL} scheduledarrival sta", "date"))
        + _joined(_ARRIVAL, "day")
        + _words(_ARRIVAL),
        fits=_is_date,
    ),
    "days_later": Field(
        _joined(_ARRIVAL, "dayoffset daydiff daychange day")
        + _words("dayoffset daychange datevariation nextday overnight plusdays"),
        fits=lambda cell: not _is_date(cell),
    ),
    "block": Field(
        _words("crselapsedtime scheduledelapsedtime scheduledtime")
        + _joined("block blk duration", "time minutes mins min hours hrs")
        + _words("block blk duration flightduration elapsedtime flighttime dauer duree")
    ),
    "day": Field(
        [*_words("dayofmonth daynumber dayno day"), *_joined(_DEPARTURE, "day")],
        fits=lambda cell: cell.isdecimal() and len(cell) <= 3 and int(cell) <= 122,
    ),
    "month": Field(),
    "year": Field(),
    "weekdays": Field(
        _joined("days day", "ofoperation ofoperations ofweek oftheweek operating operated op ops ofops")
        + _joined(_DEPARTURE, "day")
        + _words("frequency freq weekdays weekday dow doop days day operates pattern verkehrstage jours dias"),
        fits=parse_weekdays,
    ),
    "valid_from": Field(
        _joined("valid effective eff period", "from start")
        + _words("effectivedate effdate effective eff startdate fromdate datefrom firstdate begindate from start"),
        fits=_is_date,
    ),
    "valid_to": Field(
        _joined("valid effective eff period", "to until till end")
        + _words("discontinuedate discontinueddate discdate disdate discontinue disc")
        + _words("enddate todate dateto lastdate until to end"),
        fits=_is_date,
    ),
    "departure_zone": Field(_joined(f"{_ORIGIN} {_DEPARTURE} std", _ZONE) + _words("utcoffset timezone tz")),
    "arrival_zone": Field(_joined(f"{_DESTINATION} {_ARRIVAL} sta", _ZONE)),
    **{name: Field([name[:3], name[:2], name[:4], name[:5]]) for name in NAMES},
}
