"""What the headers of a planner's table mean, in the spellings and languages that we know."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from itertools import pairwise

from exactmo.flowshop.attributes import ATTRIBUTES, DUE, RELEASE, Attribute
from exactmo.importers.numbers import is_number

MACHINE_PREFIX = "machine:"  # makes any header a machine's

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+|#")


class Role(Enum):
    """What a header stands for, if not for an ``Attribute``. Some values say why it is ignored."""

    JOB = "job"
    MACHINE = "machine"
    PRIORITY = "priority"
    DELIVERY = "delivery"  # a due date, or the last stage of the routing
    QUANTITY = "times are not multiplied by it"
    SETUP = "it is not clear which machine these setups are for"
    FAMILY = "family"  # what a from/to table of setups goes by
    FACTORY = "several factories are given by --factories, and no job is tied to one"
    PARALLEL = "parallel machines must be identical, and are given with --parallel"
    PRECEDENCE = "--predecessor-column takes it in, from a table with a row of times for each job"
    EARLINESS = "a cost of earliness is not modelled"
    ROUTE = "it may give the jobs routes of their own"
    STATUS = "every job is planned in full, unless --status-column takes it in"
    STEP = "step"  # what orders a job's operations
    TOTAL = "a total"
    OTHER = "not a processing time"


class Status(Enum):
    OPEN = "open"
    NOT_STARTED = "not started"
    STARTED = "started"
    DONE = "done"
    CANCELLED = "cancelled"
    HELD = "on hold"


CLOSED = (Status.DONE, Status.CANCELLED, Status.HELD)  # such jobs are not planned
SHAPING = (Role.QUANTITY, Role.SETUP, Role.FACTORY)  # to leave these out changes the schedules


@lru_cache(maxsize=4096)
def words(label: str) -> tuple[str, ...]:
    """A label in lower case without accents: ``dueDate_2`` gives ``due``, ``date``, ``2``."""
    spaced = _HUMP.sub(" ", label[:200])
    plain = spaced.casefold()
    if not plain.isascii():
        letters = unicodedata.normalize("NFKD", plain.replace("\u0131", "i").replace("ł", "l"))
        plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(_WORD.findall(plain))


def _terms(text: str) -> frozenset[str]:
    """Terms are separated by blanks; a hyphen joins the words of one term."""
    terms = text.split()
    return frozenset(t if t.isascii() and t.isalpha() else " ".join(words(t)) for t in terms)


_JOB = _terms("""job jobs task tasks order orders workorder wo lot batch part parts item product
    article sku name jobid jobname jobno orderid auftrag auftrage auftragsnummer auftragsnr artikel
    artikelnummer teil produkt bezeichnung tâche tâches commande ordre of produit pièce nom travail
    trabajo trabajos tarea pedido orden producto pieza nombre tarefa trabalho ordem produto nome
    lavoro commessa ordine prodotto zadanie zadania zlecenie nazwa zakázka úloha taak naam jobb
    iş sipariş pekerjaan заказ работа задача деталь изделие 工件 作业 订单 任务 ジョブ 注文 작업""")
_NUMBER = _terms("id no nr n num number nummer numéro index idx # lp pos row ref code unnamed j")
_FILLER = _terms("work sales production shop de du la del di des the")
_MACHINE = _terms("""m mc mach machine machines maschine maschinen máquina máquinas macchina maszyna
    stroj maskin makine mesin station stage step op operation workstation workcenter resource
    center centre workcentre arbeitsplatz
    process arbeitsgang poste étape etapa estación operación fase stanowisko станок машина
    операция 机器 设备 工序 機械 工程 기계""")
# Over a first column these label machines too; elsewhere they may hold a code or a count.
_STAGES = _terms("""stations stages steps operations processes phase phases workstations center
    centre workcentre department departments stufe schritt arbeitsplatz abteilung étapes postes
    atelier etapas proceso processo operação fasi etap operacja bewerking этап""")
_OPERATION = _terms("""cut saw drill mill lathe turn weld paint grind polish press bend assembly
    assemble pack packaging inspection inspect check test oven wash sew print mixing baking cooling
    drying curing coating casting machining sanding deburr deburring stamping punching forming
    forging molding moulding plating annealing hardening cleaning rinsing filling labeling labelling
    sealing gluing soldering boring honing trimming dyeing ironing folding binding finishing etching
    heat-treatment heat-treat preparation sägen bohren fräsen drehen schweißen lackieren montage
    schneiden zuschnitt schleifen biegen stanzen prüfen verpacken découpe perçage soudage soudure
    peinture tour presse tournage fraisage pliage usinage emballage corte soldadura pintura taladro
    torno fresado montaje ensamble soldagem montagem taglio saldatura verniciatura foratura
    montaggio cięcie spawanie malowanie wiercenie montaż řezání svařování lakování zagen snijden
    lassen boren verven kapning svetsning målning kesim kaynak boya резка сварка покраска сборка
    切割 焊接 喷漆 装配 切断 溶接 塗装 組立 절단 용접 도장 조립""")
# These may as well be products, so they do not tell which way a table runs.
_EQUIPMENT = _terms("""cutter welder grinder printer mixer washer dryer cooler filler packer sander
    planer router laser cnc robot kiln furnace reactor booth qc qa prep mix bake cool dry cure coat
    cast sand stamp punch form forge mold mould clean rinse fill label seal glue solder bore trim
    dye fold bind finish heat ship shipping line cell bench laminate laminator iron""")
_TIME = _terms("""time times duration durations processing proc p pt zeit zeiten bearbeitungszeit
    bearbeitungszeiten dauer durée durées temps tiempo tiempos duración tempo tempi czas czasy время
    minutes hours seconds""")

# Shares, counts, codes, physical measures, and spans of time in which no machine works.
_FIGURES = _terms("""yield scrap percent percentage pct rate ratio efficiency utilization
    utilisation oee probability factor score rating level defects rejects ausbeute ausschuss prozent
    anteil quote rendement taux pourcentage rebut rendimiento porcentaje tasa merma rendimento
    percentual resa percentuale scarto wydajność procent verim выход процент 良率 合格率 歩留 수율
    workers operators staff crew people headcount pallets boxes mitarbeiter personen opérateurs
    operarios operadores pracownicy 人数 shift shifts class grade version revision color colour
    material schicht klasse farbe équipe turno zmiana směna ploeg skift vardiya смена 班次 シフト
    교대 length width height depth thickness diameter size area volume mass temperature pressure
    speed energy power distance länge breite höhe temperatur longueur largeur température longitud
    temperatura lead leadtime wait waiting queue delay idle transit travel buffer age durchlauf
    vorlauf warte attente espera attesa doorloop led oczekiwania ожидание 提前期 リードタイム""")
_SETUP = _terms("""setup setups set-up make-ready makeready
    changeover changeovers change-over retooling ssd sdst rüst
    rüsten umrüst umrüsten umrüstung ruest réglage changement cambio troca attrezzaggio
    przezbrojenie przezbrojenia seřízení omstel omsteltijd ställtid переналадка наладка 换型 换模
    段取 셋업""")
_BESIDE_SETUP = _terms("set up make ready change over for on run runtime work")
_FAMILY = _terms("""family families group type category class colour color shade material grade
    recipe tool familie gruppe typ farbe famille groupe couleur familia grupo tipo cor famiglia
    colore rodzina kolor kleur färg цвет 颜色 色""")
_SIDES = {
    "from": _terms("from before previous prev predecessor von vorher vorgänger de desde da van"),
    "to": _terms("to after next successor nach nachher nachfolger vers hacia hasta para naar"),
}
_RESULT = _terms("""best optimum optimal opt solution answer bound bounds lb ub lower upper makespan
    cmax seed sequence permutation""")
_LABEL = _terms("id instance version number no index year")
_COPIES = _terms("per each at in of parallel identical capacity count counts num number n nb")
_OUTSET = _terms("start initial first idle anfang début inicio")

# A header has the first role that one of its words, or two neighbouring words, stand for.
_ROLES: dict[Role | Attribute, frozenset[str]] = {
    Role.SETUP: _SETUP,
    Role.EARLINESS: _terms("earliness early-penalty early-weight early-cost penalty-early"),
    Role.PRECEDENCE: _terms(
        "predecessor predecessors successor successors precedence depends vorgänger"
    ),
    Role.STATUS: _terms("status state statut estado stato zustand"),
    Role.ROUTE: _terms("route ruta"),
    **{attribute: _terms(attribute.words) for attribute in ATTRIBUTES},
    Role.PRIORITY: _terms("""priority prio priorität priorité prioridad prioridade priorità
        priorytet prioriteit öncelik приоритет 优先级 優先度"""),
    Role.FACTORY: _terms("""factory factories plant plants fabrik fabriken werk usine usines fábrica
        fábricas stabilimento fabryka завод 工厂 工場"""),
    Role.QUANTITY: _terms("""quantity qty qte pcs pieces units amount count demand lot-size
        batch-size menge anzahl stück stückzahl losgröße quantité cantidad quantidade quantità
        ilość aantal antal miktar количество 数量"""),
    Role.TOTAL: _terms("""total totals subtotal sum summe gesamt gesamtzeit zwischensumme somme
        totaux totale suma soma razem totaal summa celkem toplam итого всего сумма 合计 总计 合計
        합계"""),
    Role.OTHER: _FIGURES
    | _terms("""customer client kunde kundennummer cliente klient note notes comment comments remark
        remarks bemerkung notiz commentaire remarque uwagi description price cost costs value
        revenue profit margin preis kosten prix coût precio costo cena date datum fecha week year
        month kw semaine average mean slack tardiness lateness completion makespan flowtime sequence
        rank family group type category zip phone"""),
}
_DELIVERY = _terms("""delivery delivery-time target promise lieferung lieferzeit livraison entrega
    consegna""")
_LETTERS: dict[str, Role | Attribute] = {each.symbol: each for each in ATTRIBUTES}
_SYMBOLS: dict[str, Role | Attribute] = {
    **{
        letter + index: role
        for letter, role in _LETTERS.items()
        for index in ("", "j", " j", "i", " i")
    },
    "dd": DUE,
    **dict.fromkeys(("end", "end time", "ende"), Role.OTHER),  # of a job in an earlier plan
}
_ABOUT_A_STEP = _terms("cost costs price date start qty quantity total priority status type notes")
_QUALIFIER = _terms("date dates time job tardiness datum fecha data")
_CODE = _terms("id no nr num number nummer numéro número code código #")
_WEIGHING = _terms("late lateness tardy delay per factor j i of")
_STEPS = _terms("""step op operation seq sequence pos position schritt vorgang arbeitsgang étape
    etapa paso fase operación""")
_LAGS = _terms("dry drying cure curing cool cooling rest resting trocknen séchage secado")
_WAITING = _terms("lag lags timelag")
_HARD = _terms("deadline deadlines hard latest frist")
_PIECES = _terms(
    "pc pcs piece pieces unit units part parts item items ea each sheet sheets stk stück"
)
_STATUSES = {
    Status.DONE: _terms("""done complete completed finished closed shipped delivered erledigt fertig
        terminé terminado"""),
    Status.CANCELLED: _terms(
        "cancelled canceled void deleted storniert annulé annulée cancelado anulado"
    ),
    Status.HELD: _terms("hold on-hold blocked suspended gesperrt"),
    Status.NOT_STARTED: _terms("not-started unstarted not-begun"),
    Status.STARTED: _terms("started in-progress in-process running wip begonnen en-cours"),
    Status.OPEN: _terms("""open new released planned ready confirmed firm scheduled active pending
        offen freigegeben ouvert abierto"""),
}
_MARKS = _terms("x y n yes no true false ja nein oui non si rush urgent")
_ORDER_DATES = _terms("ordered created entered booked printed auftragsdatum bestelldatum")
_MEASURES = _terms("kg lb lbs tons mm cm km eur usd gbp chf kw kwh rpm ml pcs")
_MEASURE_SIGN = re.compile(r"[%‰€$£¥°²³]")
_COMPOUND = re.compile(
    r"(.{3,}?)s?(?:zeit|zeiten|dauer|tijd|tid|times?)|.{3,}(nummer|anzahl|kosten)"
)
_WORK = _EQUIPMENT | _MACHINE | _TIME
_IDEOGRAPHS = [term for terms in _ROLES.values() for term in terms if term[0] > "\u1100"]
_UNITS = {
    "seconds": _terms("s sec secs second seconds sek sekunden secondes seg segundos сек 秒"),
    "minutes": _terms("min mins minute minutes minuten minutos minuti mn мин 分 分钟"),
    "hours": _terms("h hr hrs hour hours std stunden heures horas ore godz ч 小时"),
    "weeks": _terms("weeks wochen semaines semanas"),
    "days": _terms("d day days tage jours días giorni dni дни 天"),
}
_PER = re.compile(r"([^\W\d_]+|1)[.)\] ]*(?:/|\b(?:per|pro|par|por)\b) ?(\w[\w ]*?)[.)\]]*$")
_UNIT_AT_END = re.compile(r"[(\[](?:in |en )?(\w+)\.?[)\]]$|(?:[_/]| in )(\w+)$|\W(\w{3,})\.?$")


def unit_named(word: str) -> str | None:
    """The unit of time that a word such as ``hrs`` names."""
    return next((unit for unit, terms in _UNITS.items() if " ".join(words(word)) in terms), None)


def unit_of(label: str) -> str | None:
    """The unit at the end of a header: ``Cut (min)``, ``due_h``, but not ``Oven H``."""
    if label.startswith(MACHINE_PREFIX):
        return None
    if (per := _PER.search(label[-60:])) and len(per[1]) < 9 and (unit := _unit_before(per)):
        return unit
    found = _UNIT_AT_END.search(unicodedata.normalize("NFKC", label[-40:]))
    word = next(filter(None, found.groups())) if found else ""
    return None if len(word) == 1 and word.isupper() else unit_named(word)


def _unit_before(per: re.Match[str]) -> str | None:
    return None if unit_named(per[2]) or per[1].isupper() else unit_named(per[1])


def is_per_piece(label: str) -> bool:
    """As in ``Cut (s/pc)`` and ``min per 1000``, but not ``Cut (min/order)``."""
    per = _PER.search(label[-60:])
    return bool(
        per and _unit_before(per) and per[2].lower() not in ("job", "order", "lot", "batch")
    )


def time_per_pieces(label: str) -> tuple[str, int] | None:
    """The unit of time and the count of pieces: ``minutes`` and 1000 for ``min/1000 pcs``."""
    per = _PER.search(unicodedata.normalize("NFKC", label[-60:]))
    if not per or not (unit := unit_named(per[1])):
        return None
    counts = [int(word) for word in words(per[2]) if word.isdecimal()]
    nouns = {word for word in words(per[2]) if not word.isdecimal()}
    return (
        (unit, max(counts, default=1))
        if nouns <= _PIECES and len(counts) < 2 and all(counts)
        else None
    )


def pieces_per_time(label: str) -> str | None:
    """The unit of time in ``Print (pcs/h)``."""
    per = _PER.search(unicodedata.normalize("NFKC", label[-60:]))
    return unit_named(per[2]) if per and " ".join(words(per[1])) in _PIECES else None


def goes_by_quantity(label: str) -> bool:
    return bool(time_per_pieces(label) or pieces_per_time(label))


def may_be_rate(label: str) -> bool:
    """As in ``Sheets/h`` and ``Print (pcs per hour)``, but not ``Time/min``."""
    per = _PER.search(label[-60:])
    lettered = per and len(per[2]) == 1 and per[2].isupper() and len(per[1]) < 3  # as in A/D
    return bool(per and not lettered and unit_named(per[2]) and not names_times(per[1]))


@lru_cache(maxsize=4096)
def core_words(label: str) -> tuple[str, ...]:
    """The words that carry the meaning: no remark in brackets, unit or filler."""
    core = words(re.sub(r"(?<=.)[(\[][^(\[]*[)\]]$", "", label[:200]))
    if len(core) > 1 and unit_of(label) and unit_named(core[-1]):
        core = core[:-1]
    return tuple(word for word in core if word not in _FILLER) or core


@lru_cache(maxsize=4096)
def role_of(label: str) -> Role | Attribute | None:
    """What a header stands for, or None if its words are unknown."""
    core = core_words(label)
    if label.startswith(MACHINE_PREFIX):
        return Role.MACHINE
    if " ".join(core) in _SYMBOLS:
        return _SYMBOLS[" ".join(core)]
    if " ".join(core) in _DELIVERY:
        return Role.DELIVERY
    if corner_says(label) == "rows" or (core and set(core) <= _NUMBER) or core == ("unnamed", "0"):
        return Role.JOB
    if len(words(label)) > 1 and words(label)[-1] in _MEASURES and not is_per_piece(label):
        return Role.QUANTITY if words(label)[-1] == "pcs" else Role.OTHER
    if may_be_rate(label) and label.endswith((")", "]")):
        return Role.OTHER
    terms = _terms_in(core)
    role = next((role for role, known in _ROLES.items() if terms & known), None)
    if role is None and _MEASURE_SIGN.search(label):
        return Role.OTHER
    if role is None and is_numbered_machine(label):
        return Role.MACHINE
    if role is None and terms & _CODE and not any(map(str.isdecimal, core)):
        role = Role.OTHER
    # 'Cut to length' and 'Weight check' are steps of the work; 'Cutting cost' and 'Cut length' not.
    works = bool(core) and (_is_verb(core[-1]) or core[-1] in _EQUIPMENT)
    if role in (DUE, Role.SETUP) or terms & _ABOUT_A_STEP:
        return role
    if terms & (_FIGURES | _CODE) and "to" not in core:
        return None if works else role
    return None if is_operation(label) else role


def _terms_in(core: Sequence[str]) -> set[str]:
    """The words, neighbouring pairs of them, and the parts of words that are written as one."""
    compounds = filter(None, map(_COMPOUND.fullmatch, core))
    parts = [part for word in core if not word.isascii() for part in _IDEOGRAPHS if part in word]
    return {*core, *map(" ".join, pairwise(core)), *parts, *(m[1] or m[2] for m in compounds)}


def mentions(text: str, role: Role) -> bool:
    return not _ROLES[role].isdisjoint(_terms_in(words(text)))


def is_unsure_release(label: str) -> bool:
    """'Start' may come from an earlier plan, 'Ready by' be a due date, 'Qty received' a count."""
    terms = _terms_in(words(label))
    others = terms & (_ROLES[Role.QUANTITY] | _CODE | {"by", "until", "status", "version"})
    return terms & _ROLES[RELEASE] == {"start"} or bool(others and "no earlier" not in terms)


def names_family(label: str) -> bool:
    return not _FAMILY.isdisjoint(words(label))


def names_result(label: str) -> bool:
    """As in ``best_order`` and ``LB``; a seed, too, is no part of the shop."""
    return not _RESULT.isdisjoint(words(label)) and not isinstance(role_of(label), Attribute)


def names_label(key: str) -> bool:
    """As in ``instance_id``, whose number only names the file."""
    return set(words(key)) <= _LABEL


def counts_machines(label: str) -> bool:
    """As in ``machines_per_stage`` and ``Parallel machines``."""
    core = set(words(label))
    return bool(core - _COPIES) and len(core) > 1 and core <= _MACHINE | _STAGES | _COPIES


def names_outset(label: str) -> bool:
    """Whether a label of a from/to table stands for the machine before its first job."""
    return " ".join(words(label)) in _OUTSET


def side_of_change(label: str) -> str | None:
    """``from`` or ``to``, for a label such as ``From colour`` or ``next_job``."""
    core = set(words(re.sub(r"(?i)^(from|to)(?=[a-z]{3})", r"\1 ", label)))
    found = [side for side, terms in _SIDES.items() if terms & core]
    rest = core.difference(*_SIDES.values(), _FAMILY, _JOB, _NUMBER, _SETUP)
    return found[0] if len(found) == 1 and not rest else None


def subject(label: str) -> tuple[str, ...]:
    """What a header is about: the same for ``Cut time (min)`` and ``Setup for cut``."""
    core = core_words(label.removeprefix(MACHINE_PREFIX))
    plain = (word for word in core if word not in _TIME and word not in _BESIDE_SETUP)
    return tuple(word for word in plain if _SETUP.isdisjoint(_terms_in([word])))


def machines_named(title: str, names: Sequence[str]) -> list[int]:
    """Those that the title names. 'Oven 2' does not name the machine 'Oven' too."""
    text, found = f" {' '.join(words(title))} ", []
    for at in sorted(range(len(names)), key=lambda at: -len(names[at])):
        if len(names[at]) == 1 and names[at] not in re.findall(r"[^\W_]+", title):
            continue  # the machine A is not the word 'a'
        for spelling in (words(names[at]), subject(names[at])):
            if spelling and (name := f" {' '.join(spelling)} ") in text and at not in found:
                text = text.replace(name, " | ")
                found.append(at)
    return sorted(found)


def unit_in(title: str) -> str | None:
    """The unit of time anywhere in a title, as in ``Minutes between colours``."""
    return unit_of(title) or next((u for w in words(title) if w[2:] and (u := unit_named(w))), None)


def unit_declared(remark: str) -> str | None:
    """The unit that a remark such as ``All times in minutes`` ends with."""
    *before, last = words(remark) or ("",)
    return unit_named(last) if before[-1:] == ["in"] and _TIME.intersection(before) else None


def is_measure(unit: str) -> bool:
    """As in ``%`` and ``kg``, which are no units of time."""
    return bool(_MEASURE_SIGN.search(unit)) or unit.lower() in _MEASURES


def machine_header(name: str) -> str:
    """The header under which a machine is read back as one, even if it is called 'Weight'."""
    plain = role_of(name) in (None, Role.MACHINE) and unit_of(name) is None and not is_number(name)
    return name if plain and name[:1].isalpha() and name[-1] != ":" else f"{MACHINE_PREFIX} {name}"


def counted_first(heading: str) -> str | None:
    """``jobs`` or ``machines``, whichever comes first in a heading that names both."""
    nouns = list(dict.fromkeys(filter(None, map(counted_noun, words(heading)))))
    return nouns[0] if len(nouns) == 2 else None


def counted_noun(name: str) -> str | None:
    """``jobs`` or ``machines``, for a name such as ``n_jobs``, ``nMach`` or ``m``."""
    for noun, forms in (
        ("jobs", "n|jobs?|tasks|orders"),
        ("machines", "m|ma?chs?|machines?|stages"),
    ):
        if re.fullmatch(
            rf"(n|nb|no|nr|num|number)?(of)?({forms})(count|num)?", "".join(words(name))
        ):
            return noun
    return None


def names_jobs(label: str) -> bool:
    """As in ``Job``, ``Order no.`` and ``Nom du produit``."""
    core = set(core_words(label))
    return bool(core & _JOB) and core <= _JOB | _NUMBER | {"o"}


def names_machines(label: str) -> bool:
    """As in ``Machine`` and ``Station name``."""
    core = set(core_words(label))
    return bool(core & (_MACHINE - {"m"})) and core <= _MACHINE | _NUMBER | {"name"}


def corner_says(corner: str) -> str | None:
    """Where the jobs are. A corner labels the column under it, as does 'job' in 'job/machine'."""
    first = corner.replace("\\", "/").split("/")[0]
    if names_machines(first) or " ".join(core_words(first)) in _STAGES:
        return "columns"
    return "rows" if names_jobs(first) else None


def names_attribute(label: str) -> bool:
    """As in ``Due date``, but not ``Weight plate``, which may be a job."""
    core = core_words(label)
    rest = " ".join(word for word in core if word not in _QUALIFIER)
    return any(not _ROLES[each].isdisjoint((rest, " ".join(core))) for each in ATTRIBUTES)


def names_times(label: str) -> bool:
    return bool(core := set(core_words(label))) and core <= _TIME


def is_numbered_machine(label: str) -> bool:
    """As in ``M1``, ``p_machine2`` and ``Station B``."""
    return _is_numbered(label, _MACHINE)


def is_numbered_job(label: str) -> bool:
    """As in ``J1`` and ``Order 4711``."""
    return _is_numbered(label, _JOB | {"j"})


def _is_numbered(label: str, nouns: frozenset[str]) -> bool:
    core = words(label)
    return any(
        noun in nouns and (number.isdecimal() or (len(number) == 1 and len(noun) > 2))
        for noun, number in pairwise(core)
    )


def is_operation(label: str) -> bool:
    core = words(label)
    return any(map(_is_verb, (*core, *map(" ".join, pairwise(core)))))


def _is_verb(word: str) -> bool:
    """As in ``weld``, ``welding`` and ``cutting``."""
    stem = word.removesuffix("ing")
    return word in _OPERATION or (stem != word and not _OPERATION.isdisjoint((stem, stem[:-1])))


def suggests_machine(label: str) -> bool:
    """Whether a label has the words of a machine or of its work, and none of anything else."""
    terms = _terms_in(core_words(label))
    working = is_operation(label) or terms & (_EQUIPMENT | _MACHINE) or names_times(label)
    plain = not any(terms & known for known in _ROLES.values()) and not names_machines(label)
    return role_of(label) is Role.MACHINE or bool(working and plain)


def names_work(label: str) -> bool:
    """As in ``M1``, ``Laser cut`` and ``Cut to length``. In ``Paint coats`` the noun is another."""
    core = [word for word in core_words(label) if not word.isdecimal() and len(word) > 1]
    if role_of(label) is Role.MACHINE or (core[1:2] == ["to"] and _is_verb(core[0])):
        return True
    remark = set(words(label)) - set(core_words(label)) - _FILLER  # as in 'Oven (bar)'
    if names_place(label) or (remark - _WORK - _OPERATION and not unit_of(label)):
        return False
    if _CODE.intersection(core_words(label)) and not numbered(label)[0]:
        return False
    heads = _terms_in(core[-1:]) | {" ".join(core[-2:])}
    return suggests_machine(label) and any(_is_verb(head) or head in _WORK for head in heads)


def names_place(label: str) -> bool:
    """As ``Machine`` and ``Line`` do, under which stands which one."""
    return names_machines(label) or words(label) in (("line",), ("cell",))


def numbered(label: str) -> tuple[tuple[str, ...], int]:
    """The stem and number of ``Press 2`` or ``Press B``; no stem and 0 for any other label."""
    *stem, last = core_words(label) or ("",)
    if last.isdecimal() or (len(last) == 1 and stem):
        return tuple(stem), int(last) if last.isdecimal() else 0
    return (), 0


def is_stage(stem: Sequence[str]) -> bool:
    """Whether a stem only counts the stages, as in ``Station 2``."""
    return set(stem) <= _MACHINE | _TIME | _STAGES | {"on"}


def says_no_more(label: str, attribute: Attribute) -> bool:
    """As ``Tardiness weight`` does, but not ``Net weight``."""
    known = {word for term in _ROLES[attribute] for word in term.split()} | _QUALIFIER | _WEIGHING
    rest = [word for word in core_words(label) if word not in known | _JOB | _TIME and word[1:]]
    return all(_terms_in([word]) & known or word in _SYMBOLS for word in rest)


def heads_machine_counts(label: str) -> bool:
    """In a table ``Machines`` and ``Machine count`` do, but not ``Machine no.``."""
    plain = " ".join(word for word in words(label) if word not in _COPIES | _NUMBER)
    return plain in ("machines", "maschinen") or (
        counts_machines(label) and not names_machines(label)
    )


def names_steps(label: str) -> bool:
    core = set(core_words(label))
    return bool(core & _STEPS) and core <= _STEPS | _NUMBER


def may_be_lag(label: str) -> bool:
    return not _LAGS.isdisjoint(words(label))


def names_lag(label: str) -> bool:
    """As in ``Lag (h)`` and ``Wait after paint``, but not ``Drying``, which may be a machine."""
    core = set(core_words(label))
    return bool(core & _WAITING) or ("after" in core and bool(core & {"wait", "waiting"}))


def names_deadline(label: str) -> bool:
    return not _HARD.isdisjoint(words(label))


def status_of(cell: str) -> Status | None:
    text = " ".join(words(cell))
    return next((status for status, terms in _STATUSES.items() if text in terms), None)


def is_mark(cell: str) -> bool:
    return " ".join(words(cell)) in _MARKS or not words(cell)


def names_order_date(label: str) -> bool:
    return words(label) == ("order", "date") or not _ORDER_DATES.isdisjoint(words(label))


def in_series(labels: Sequence[str]) -> list[bool]:
    """For each label, whether another differs only in a number or a letter, as T2 from T1."""

    def stem(text: str) -> tuple[str, ...] | None:
        *rest, last = core_words(text) or ("",)
        return tuple(rest) if last.isdecimal() or (len(last) == 1 and last < "\u1100") else None

    uses = Counter(stems := list(map(stem, labels)))
    return [each is not None and uses[each] > 1 for each in stems]


def known_words(text: str) -> int:
    """How many words of the text are terms of a header."""
    found = {" ".join(words(word)) for word in re.findall(r"[A-Za-z\x80-\U0010ffff]{2,}", text)}
    return sum(len(found & terms) for terms in (_JOB, _MACHINE - {"m"}, *_ROLES.values()))
