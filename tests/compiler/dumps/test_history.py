from programs import TRUE_PL

import chcc
from chcc.dumps.history import History


class Historian(chcc.Observer):
    def __init__(self):
        self.history, self.changes = History("true.pl"), []

    def after(self, run):
        if not self.history.records:
            self.history.add(run.before, ())
        records = self.history.records
        for old, new in self.history.add(run.after, run.log).changes:
            self.changes.append(
                (run.name, old is not None and records[old], [records[n] for n in new])
            )


def test_a_change_pairs_an_item_with_what_became_of_it():
    historian = Historian()
    source = chcc.Source("true.pl", TRUE_PL)
    chcc.compile(source, "totality,slice,fold,unfold", observers=[historian])
    name, old, (new,) = historian.changes[0]
    assert (name, old.line, new.line) == ("totality", 1, 1)
    assert "total" in new.text and "total" not in old.text

    unfolded = [(old, new) for name, old, new in historian.changes if name == "unfold"]
    assert unfolded and all(len(cases) == 2 for _, cases in unfolded)
    assert all(case.parents == [old.label] for old, cases in unfolded for case in cases)
