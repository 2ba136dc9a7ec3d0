"""The order of initialization: a `val` that is read before it is set is 0, false or null."""

from typing import NamedTuple

DISORDER = 0.4  # the share of programs whose definitions may read later ones

# For each type: how to make one from an `Int`, and how to read one as an `Int`.
TYPES = {
    "Int": ("{}", "{}"),
    "Boolean": ("{} > 20", "(if ({}) 1 else 2)"),
    "Long": ("{}", "{}.toInt"),
    "BigInt": ("BigInt({})", "{}.toInt"),
    "List[Int]": ("List({})", "(if ({}.isEmpty) 1 else 2)"),
}


class Slot(NamedTuple):
    owner: str
    form: str
    name: str
    kind: str

    def read(self, prefix=""):
        return TYPES[self.kind][1].format(prefix + self.name)


def _slots(p, owners):
    forms = "val", "val", "val", "val", "lazy val", "def", "def", "final val"
    kinds = ["Int"] * 8 + list(TYPES)
    places = sorted(p.choices(range(len(owners)), k=p.randint(3, 5)))
    return [
        Slot(owners[place], p.choice(forms), f"v{n}", p.choice(kinds))
        for n, place in enumerate(places)
    ]


def _readable(slot, slots, is_orderly):
    """What a definition may read. Every cycle passes through a strict `val`, so all calls end."""
    earlier = slots[: slots.index(slot)]
    strict = ("val", "final val")
    later = [s for s in slots[len(earlier) :] if slot.form in strict or s.form in strict]
    return earlier if is_orderly else earlier + later


def _define(p, slot, reads, modifier=""):
    value = TYPES[slot.kind][0].format(" + ".join([*p.some(reads, 1, 2), str(p.tag())]))
    if slot.form == "final val" and slot.kind == "Int" and p.chance():
        return f"{modifier}final val {slot.name} = {p.tag()}"  # a constant, which is inlined
    return f"{modifier}{slot.form} {slot.name}: {slot.kind} = {value}"


def object_vals(p):
    """The vals of objects that read each other."""
    owners = [p.type_name() for _ in p.times(1, 2)]
    slots, is_orderly = _slots(p, owners), not p.chance(DISORDER)
    bodies = {owner: [] for owner in owners}
    for slot in slots:
        reads = [
            other.read("" if other.owner == slot.owner else f"{other.owner}.")
            for other in _readable(slot, slots, is_orderly)
        ]
        bodies[slot.owner].append(_define(p, slot, reads))
    p.declare(*(p.layout.template(f"object {owner}", *bodies[owner]) for owner in owners))
    for slot in p.some(slots, 2, 3):
        p.query("Int", slot.read(f"{slot.owner}."))


def class_vals(p):
    """The vals of a class and its parent, which may read, declare or override each other's."""
    parent, child = p.type_name(), p.type_name()
    slots, is_orderly = _slots(p, [parent, child]), not p.chance(DISORDER)
    is_object = p.chance(0.25)
    above, below = [], []
    for slot in slots:
        readable = _readable(slot, slots, is_orderly)
        if slot.owner == parent:
            above.append(_define(p, slot, [each.read() for each in readable]))
            if slot.form != "final val" and not is_orderly and p.chance(0.3):
                below.append(_define(p, slot, [], "override "))
        else:
            below.append(_define(p, slot, [each.read() for each in readable] + ["n"]))
            if not is_orderly:
                form = p.pick("def", "val") if slot.form == "val" else "def"
                above.append(f"{form} {slot.name}: {slot.kind}")
    if not is_object and p.chance(0.4):
        place = len(below) if is_orderly else p.randint(0, len(below))
        below.insert(place, f"require(n <= {p.choice(slots).read()})")
    if is_object:
        header, below = f"case object {child}", ["def n: Int = 3", *below]
    else:
        header = f"case class {child}(n: Int)"
    p.declare(
        p.layout.template(f"sealed {p.pick('trait', 'abstract class')} {parent}", *above),
        p.layout.template(f"{header} extends {parent}", *below),
    )
    for slot in p.some(slots, 2, 3):
        p.query("Int", slot.read(f"{child}." if is_object else f"{child}(<digit>)."))


def local_vals(p):
    """The vals, lazy vals and methods of a block, where Scala rejects some forward references."""
    slots = [slot for slot in _slots(p, [""]) if slot.form != "final val"]
    is_orderly = not p.risk(0.8)
    body = [
        _define(p, slot, [each.read() for each in _readable(slot, slots, is_orderly)])
        for slot in slots
    ]
    p.query("Int", *body, " + ".join(["0", *(slot.read() for slot in slots)]))


FEATURES = object_vals, class_vals, local_vals
